"""The scheduler, and the state that the threads of a search share."""
