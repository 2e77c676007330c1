"""What the pages of several subjects share."""
