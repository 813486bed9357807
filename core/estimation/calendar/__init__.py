"""Failures, cost and downtime along the calendar, and before and after a change."""
