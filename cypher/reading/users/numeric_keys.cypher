// The properties that count as a number for any of these users, and those of them that hold dates.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
UNWIND keys(u) AS key
WITH key, u[key] AS value
WHERE value IS :: INTEGER | FLOAT | BOOLEAN | DURATION | DATE | ZONED DATETIME | LOCAL DATETIME
RETURN collect(DISTINCT key) AS keys,
       collect(DISTINCT CASE WHEN value IS :: DATE | ZONED DATETIME | LOCAL DATETIME THEN key END) AS dates
