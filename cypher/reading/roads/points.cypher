// The coordinates of those of these junctions that have any, as columns.
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node
WITH n, n.<location_property> AS location
WHERE location IS :: POINT NOT NULL
RETURN collect(id(n)) AS nodes, collect(location.x) AS x, collect(location.y) AS y
