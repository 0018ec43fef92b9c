// The numeric properties of a sample of the roads.
MATCH ()-[r:<type>]->()
WITH r LIMIT 1000
UNWIND [key IN keys(r) WHERE toFloatOrNull(r[key]) IS NOT NULL] AS key
RETURN collect(DISTINCT key)
