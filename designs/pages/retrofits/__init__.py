"""Using a variant as built, and trying a part on the approved machines."""
