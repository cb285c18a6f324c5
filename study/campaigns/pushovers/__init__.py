"""The parts of a pushover campaign."""
