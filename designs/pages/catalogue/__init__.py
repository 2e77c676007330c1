"""The pages of parts, libraries and platforms."""
