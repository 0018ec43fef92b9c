// For each of these users, at least their number of friends by type, or -1 if they lack one of the attributes.
// A number compares with -Infinity, NaN fails to, and any other value gives null.
UNWIND $nodes AS node
MATCH (user) WHERE id(user) = node
WITH user
WITH user, <values> AS values
RETURN collect(id(user)) AS users, collect(
  CASE WHEN all(value IN values WHERE CASE WHEN value >= -Infinity THEN true ELSE coalesce(<number> >= -Infinity, false) END)
       THEN COUNT { (user)-[:<friend_type>]-() } ELSE -1 END
) AS degrees
