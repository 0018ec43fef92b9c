// For each of these users, at least their number of friends, or -1 if they lack one of the attributes.
// A number compares with -Infinity, NaN fails to, and any other value gives null.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
RETURN collect(node) AS users, collect(
  CASE WHEN all(name IN $attributes WHERE coalesce(u[name] >= -Infinity, u[name] IS :: BOOLEAN NOT NULL))
       THEN COUNT { (u)-[:<friend_type>]-() } ELSE -1 END
) AS degrees
