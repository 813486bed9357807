"""What scripts and notebooks meet: functions with their keywords, and results as HTML and frames."""
