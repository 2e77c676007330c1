"""Reading the hole table of a drawing."""
