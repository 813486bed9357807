"""The failures to come, for each system and for the fleet."""
