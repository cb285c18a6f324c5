"""Optimisers and surrogates. They know nothing of bridges."""

# Part of the keys of searches and optima. Raise it whenever the same problem and seed would end elsewhere.
SEARCH_VERSION = 4
