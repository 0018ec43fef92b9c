"""Answers saved in Neo4j. docs/results.md describes the stored format."""
