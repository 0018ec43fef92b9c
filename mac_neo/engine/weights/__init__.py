"""The space of weights: the region, its cells and their volumes, and scores and ties."""
