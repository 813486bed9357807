"""Model-free description: mean cumulative functions and tests."""
