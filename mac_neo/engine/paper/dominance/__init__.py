"""The r-dominance graph: who beats whom at all the weights."""
