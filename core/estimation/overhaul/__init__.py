"""The overhaul interval of least cost."""
