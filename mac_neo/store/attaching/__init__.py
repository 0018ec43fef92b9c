"""Turns the flags of `attach` into a dataset, or into a refusal with a command that would work."""
