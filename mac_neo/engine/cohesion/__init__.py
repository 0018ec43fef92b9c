"""What holds a community together: k-cores, trusses and cliques, and how each is peeled."""
