"""The paper's local search."""
