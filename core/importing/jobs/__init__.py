"""A row is not a failure: whose it is, when it was, whether it was done, and which job it belongs to."""
