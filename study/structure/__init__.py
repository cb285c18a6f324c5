"""Bearings, RC sections, pile groups, and structures assembled into systems."""
