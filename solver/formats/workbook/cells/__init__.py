"""The bare cells of a file, whatever its format, before any meaning is given to them."""
