"""Cost and downtime: their trend, and next year's budget."""
