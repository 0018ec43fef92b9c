"""The HTTP application: routes, guards, replies and metrics."""
