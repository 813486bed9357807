"""Which column is which in a table with a row for each event: evidence, whole readings, and their doubts."""
