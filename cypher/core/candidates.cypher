// Of these users, those who have all the attributes and at least k friends anywhere.
// A number compares with -Infinity, NaN fails to, and any other value gives null.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
WITH u, all(name IN $attributes WHERE coalesce(u[name] >= -Infinity, u[name] IS :: BOOLEAN NOT NULL)) AS usable
RETURN collect(CASE WHEN usable AND COUNT { (u)-[:<friend_type>]-() } >= $k THEN id(u) END) AS nodes,
       count(CASE WHEN NOT usable THEN 1 END) AS lacking
