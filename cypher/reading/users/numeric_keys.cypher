// The properties that hold a number or a truth value for any of these users.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
UNWIND [key IN keys(u) WHERE (u[key] IS :: INTEGER | FLOAT | BOOLEAN)] AS key
RETURN collect(DISTINCT key) AS keys
