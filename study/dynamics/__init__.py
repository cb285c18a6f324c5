"""Hysteresis, time history, modes and pushover: arrays in, arrays out."""
