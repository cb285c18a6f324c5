"""Many optimisations that share their work: sweeps, and the calibration of limits."""
