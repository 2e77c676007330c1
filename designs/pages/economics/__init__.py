"""The pages of the cost per part, and of more output."""
