"""Groups of a given size: a branch and bound finds one, and carving fixes members from the weakest up."""
