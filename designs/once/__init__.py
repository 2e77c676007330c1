"""Doing what a request asks once, however often it arrives."""
