// The users who are linked to these junctions. MAC_AT is the link that `attach --snap` writes.
UNWIND $nodes AS node
MATCH (j) WHERE id(j) = node
MATCH (j)-[:<at_type>|MAC_AT]-(u)
RETURN collect(DISTINCT id(u)) AS users
