"""Installs, starts and stops the embedded Neo4j server."""
