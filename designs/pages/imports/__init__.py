"""Uploading files, and downloading tables."""
