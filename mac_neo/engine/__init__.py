"""The search, in memory."""
