// The users who are linked to these junctions, as columns.
UNWIND $nodes AS node
MATCH (j) WHERE id(j) = node
MATCH (j)-[<link at>]-(u)
RETURN collect(node) AS junctions, collect(id(u)) AS users
