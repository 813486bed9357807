"""What to service and what to stock, part by part."""
