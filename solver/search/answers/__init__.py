"""What an engineer wants beside the cheapest design: alternatives, few changes, and reasons."""
