"""Turns files, frames, graphs and random seeds into a Network: one module a format, and the generators."""
