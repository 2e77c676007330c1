"""The worker process, and the child process in which it runs the solver."""
