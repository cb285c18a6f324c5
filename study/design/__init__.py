"""Costs, damage and code checks."""
