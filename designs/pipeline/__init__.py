"""The machinery behind runs: the broker, the worker, and the solver's child process. See docs/pipeline.md."""
