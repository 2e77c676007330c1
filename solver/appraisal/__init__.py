"""What a checked design means to an engineer: its pace, its bottleneck, and how far the checks went."""
