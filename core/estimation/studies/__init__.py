"""Simulated fleets, and what repeated analysis of them shows."""
