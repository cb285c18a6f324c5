"""Seismic hazard: curves from sources or from files, and waves that carry the curve's probabilities.

Distances and depths are in km here, as the attenuation model has them, and their names say so.
"""
