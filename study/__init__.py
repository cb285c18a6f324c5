"""Seismic cost studies of bridges."""
