"""The parts of a load-sharing campaign: its two methods, its result, and the dynamic check."""
