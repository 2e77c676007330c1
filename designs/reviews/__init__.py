"""Asking for approval of a variant, and deciding."""
