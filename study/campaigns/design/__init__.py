"""Bridges with real members, choices, or both directions: analysing and optimising them."""
