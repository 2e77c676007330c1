"""The checked machines of a version."""
