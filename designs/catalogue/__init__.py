"""Parts, operation libraries and machine platforms."""
