"""The multi-start heuristic: construction, then local search over equipment."""
