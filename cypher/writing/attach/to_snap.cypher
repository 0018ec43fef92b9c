// Of these users, those whom the team has not placed, with their points.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
WITH u, u.<location_property> AS location
WHERE location IS :: POINT NOT NULL AND COUNT { (u)-[:<at_type>]-(:<junction_label>) } = 0
RETURN collect(id(u)) AS users, collect(location.x) AS x, collect(location.y) AS y
