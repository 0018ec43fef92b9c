"""The language of tests. It reads as Cypher, but is parsed here and evaluated over columns in memory."""
