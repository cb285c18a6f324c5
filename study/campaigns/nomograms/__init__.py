"""What the `hazard`, `nomogram` and `check` recipes share."""
