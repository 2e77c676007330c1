"""Sending one signed request to a webhook, and only to an address that it may have."""
