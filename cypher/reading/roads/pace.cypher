// The straight distance that one unit of cost usually covers around these junctions.
UNWIND $nodes AS node
MATCH (start) WHERE id(start) = node
MATCH (start)-[:<road_type>*0..4]-(a)
WITH DISTINCT a LIMIT 200
MATCH (a)-[road:<road_type>]-(b)
WITH point.distance(a.<location_property>, b.<location_property>) AS length,
     toFloatOrNull(road.<cost_property>) AS cost
RETURN percentileDisc(CASE WHEN $lengths IS NOT NULL THEN 1.0 WHEN cost > 0 THEN length / cost END, 0.75) AS pace
