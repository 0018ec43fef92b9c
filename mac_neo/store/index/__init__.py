"""The G-tree in Neo4j: building it, reading its parts, and searching with it."""
