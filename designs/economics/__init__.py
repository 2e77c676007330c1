"""What a part costs, and what more output would cost. Neither changes a version."""
