"""Answers on their way out: as files, and as the objects of other libraries."""
