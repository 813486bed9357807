"""Intensity models and their registry."""
