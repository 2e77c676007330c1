"""Importing a part from its holes: from a STEP model or a hole table to a revision with operations."""
