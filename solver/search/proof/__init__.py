"""Proof by listing all cheaper equipment and refuting each."""
