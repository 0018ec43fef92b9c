// The ids and coordinates of those of these junctions that have a point, as columns.
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node
WITH n, n.<location_property> AS location
WHERE location IS :: POINT NOT NULL
RETURN collect(id(n)) AS nodes, collect(coalesce(toStringOrNull(n.<junction_id>), '')) AS ids,
       collect(location.x) AS x, collect(location.y) AS y
