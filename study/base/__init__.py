"""What every layer needs: errors, units, text decoding, size limits, compilation and bundled files."""
