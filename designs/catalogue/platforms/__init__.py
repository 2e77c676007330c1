"""Machine platforms."""
