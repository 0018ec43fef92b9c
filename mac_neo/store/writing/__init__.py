"""How datasets come and go: load, attach, index and drop."""
