"""Designs worth seeing beside the cheapest."""
