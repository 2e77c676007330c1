"""The exact model on CP-SAT."""
