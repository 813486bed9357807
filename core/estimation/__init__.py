"""A fleet into numbers. No findings, charts or tables."""
