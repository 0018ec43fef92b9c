// The users who are linked to these junctions, as columns. MAC_AT is the link that `attach --snap` writes.
UNWIND $nodes AS node
MATCH (j) WHERE id(j) = node
MATCH (j)-[:<at_type>|MAC_AT]-(u)
RETURN collect(node) AS junctions, collect(id(u)) AS users
