"""The pages of designs and their versions."""
