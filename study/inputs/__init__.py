"""Study files: their schema and formulas."""
