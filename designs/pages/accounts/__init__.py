"""Signing in, accounts, tokens and the admins' pages."""
