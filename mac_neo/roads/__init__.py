"""Distances, snapping and the G-tree: arrays in, arrays out."""
