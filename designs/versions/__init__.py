"""Designs and their versions: from a draft to a frozen problem."""
