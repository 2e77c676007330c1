"""A checked design, explained: its equipment, pace, proof and process sheets."""
