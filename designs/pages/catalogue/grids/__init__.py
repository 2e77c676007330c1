"""What the catalogue's editors hold while one types: cells of text, and their way to and from the services."""
