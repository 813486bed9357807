"""Which assets and orders are meant, and the fleet that they make."""
