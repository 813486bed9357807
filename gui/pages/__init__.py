"""A page for each step of the work, thin over core."""
