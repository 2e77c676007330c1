"""Searches for a version's machines, stage by stage."""
