"""From a table and its recipe to the rows of a history."""
