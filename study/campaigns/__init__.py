"""Each kind of study as a short recipe, and the one evaluator: look up, compute the rest, store."""
