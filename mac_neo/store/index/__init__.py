"""The G-tree as Neo4j holds it: its parts and their checksums."""
