"""Fitting, intervals, tests, residuals and ranking for every intensity model."""
