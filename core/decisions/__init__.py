"""Simulation, forecasts, overhaul intervals and studies."""
