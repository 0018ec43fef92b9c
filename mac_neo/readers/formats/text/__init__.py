"""Formats that have a row on each line."""
