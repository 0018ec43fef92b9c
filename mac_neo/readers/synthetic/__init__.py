"""Networks that are made up from a seed."""
