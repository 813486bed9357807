"""The Plan page: what to service, to stock and to renew."""
