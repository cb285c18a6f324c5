"""Optimisers and surrogates. They know nothing of bridges."""
