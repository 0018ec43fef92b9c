// The roads from these junctions to nodes with higher ids, as columns. They cost what they do in at_junctions.
// A road's bends are x, y, x, y, … from its start.
// Neo4j finds no stored list to be of a union type, so each kind of number is asked for apart.
UNWIND $nodes AS node
MATCH (a)-[road:<road_type>]-(b) WHERE id(a) = node AND id(b) > node
WITH a, b, road, road.<bends> AS bends
RETURN collect(id(startNode(road))) AS starts, collect(id(endNode(road))) AS stops,
       collect(coalesce(CASE WHEN $lengths IS NULL THEN toFloatOrNull(road.<cost_property>)
         ELSE $lengths * point.distance(a.<location_property>, b.<location_property>) END, NaN)) AS costs,
       collect(CASE WHEN (bends IS :: LIST<FLOAT NOT NULL> NOT NULL OR bends IS :: LIST<INTEGER NOT NULL> NOT NULL)
         THEN bends ELSE [] END) AS bends,
       collect(coalesce(road.<ferry> = true, false)) AS ferries
