"""The fleet: what is known of each system, checked once."""
