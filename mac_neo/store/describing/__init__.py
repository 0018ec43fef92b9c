"""The figures that describe a dataset, and a question to ask it."""
