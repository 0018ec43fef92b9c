"""The paper's two searches, and the dominance graph that both walk."""
