"""Ground motion: record readers, spectra, synthesis, hazard and site response."""
