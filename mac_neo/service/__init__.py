"""The long-lived service (HTTP, the page, requests made in Cypher), and work on many processes."""
