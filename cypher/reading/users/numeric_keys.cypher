// The properties that count as a number for any of these users, and those of them that hold dates.
// Users with the same properties go together, so that the first number found settles a property for them all.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
WITH keys(u) AS keys, collect(u) AS alike
UNWIND keys AS key
WITH key, reduce(found = null, u IN alike | coalesce(found, CASE
  WHEN u[key] IS :: INTEGER | FLOAT | BOOLEAN | DURATION THEN 'number'
  WHEN u[key] IS :: DATE | ZONED DATETIME | LOCAL DATETIME THEN 'date' END)) AS kind
WHERE kind IS NOT NULL
RETURN collect(DISTINCT key) AS keys, collect(DISTINCT CASE kind WHEN 'date' THEN key END) AS dates
