// The roads that touch these junctions and have bends, as columns. A road's bends are x, y, x, y, … from its start.
UNWIND $nodes AS node
MATCH (a)-[road:<road_type>]-() WHERE id(a) = node
  AND (road.<bends> IS :: LIST<FLOAT NOT NULL> NOT NULL OR road.<bends> IS :: LIST<INTEGER NOT NULL> NOT NULL)
WITH DISTINCT road
RETURN collect(id(startNode(road))) AS starts, collect(id(endNode(road))) AS stops, collect(road.<bends>) AS bends
