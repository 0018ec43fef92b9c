// The users whom a pattern puts at these junctions, as columns.
UNWIND $nodes AS node
MATCH (junction) WHERE id(junction) = node
CALL (junction) { MATCH <at_pattern> RETURN DISTINCT user }
RETURN collect(node) AS junctions, collect(id(user)) AS users
