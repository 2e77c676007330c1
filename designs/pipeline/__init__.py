"""The released address of the broker's functions."""
