// The greatest straight distance between the ends of a road, if any has two points.
MATCH (a)-[:<road_type>]->(b)
WHERE <junction a>
RETURN max(point.distance(a.<location_property>, b.<location_property>)) AS length
