// The junctions a few roads away from these: the way forward where there are no coordinates.
UNWIND $nodes AS node
MATCH (a) WHERE id(a) = node
MATCH (a)-[:<road_type>*1..5]-(b)
WITH DISTINCT b
RETURN collect(id(b)) AS nodes
