"""The one seam to the driver: the connection, statements, failures, and work over many transactions."""
