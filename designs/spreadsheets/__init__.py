"""Parts and libraries as tables, and spreadsheets as downloads."""
