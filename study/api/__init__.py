"""The public Python API. `study/__init__.py` lists its names, and loads them on first use."""
