"""Groups with rules and roles, by their weakest member or their mean: one branch and bound serves all."""
