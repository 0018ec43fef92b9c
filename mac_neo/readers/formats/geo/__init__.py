"""Formats that hold a map."""
