"""From tables of roads and junctions to roads with costs and directions."""
