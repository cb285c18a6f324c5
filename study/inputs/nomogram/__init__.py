"""The study files of `study hazard`, `study nomogram` and `study check`."""
