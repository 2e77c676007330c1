"""Find a table among bare cells, and read its rows as typed values."""
