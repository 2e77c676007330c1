"""Flat tables of the repository, for spreadsheets and reporting tools."""
