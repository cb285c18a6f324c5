"""Bearings and reinforcement for target load shares (Oonishi, Sonoda, Soma and Hikosaka)."""
