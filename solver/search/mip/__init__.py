"""The MIP on PuLP and CBC, whole and in recombination."""
