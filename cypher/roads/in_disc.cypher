// The junctions within a straight distance of one, by the point index.
MATCH (start) WHERE id(start) = $node
WITH start.<location_property> AS centre
MATCH (j:<junction_label>)
USING POINT INDEX j:<junction_label>(<location_property>)
WHERE point.distance(j.<location_property>, centre) <= $radius AND <junction j>
RETURN collect(id(j)) AS nodes
