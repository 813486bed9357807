"""Which assets to renew: what each would do if kept, and what a new one would do in its place."""
