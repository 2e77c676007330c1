"""A problem in the form that every engine reads."""
