"""What a table seems to hold, and why."""
