"""Recoverability, after Sakai, Murono and Sawada: the strength of least total cost, and the check."""
