"""The types of the replies, for OpenAPI alone. They allow the keys that a later release may add."""
