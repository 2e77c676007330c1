"""The forms of the pages, by subject. They read input; the services judge it."""
