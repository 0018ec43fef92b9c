// The points of those of these users who have one, as columns. Only those who are `raised` have a z.
// `strangers` have degrees in a planar dataset, or the reverse. The map hides a fragment's type from the planner.
UNWIND $nodes AS node
MATCH (user) WHERE id(user) = node
WITH user WHERE <user user>
WITH user
WITH id(user) AS node, {point: <location>}.point AS location
WHERE location IS :: POINT NOT NULL
WITH node, location, location.srid IN [4979, 9157] AS raised
RETURN collect(node) AS users, collect(location.x) AS x, collect(location.y) AS y,
       collect(CASE WHEN raised THEN node END) AS raised, collect(CASE WHEN raised THEN location.z END) AS z,
       collect(CASE WHEN (location.srid IN [4326, 4979]) <> $geographic THEN node END) AS strangers
