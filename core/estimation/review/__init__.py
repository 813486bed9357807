"""One month or quarter, beside those before it."""
