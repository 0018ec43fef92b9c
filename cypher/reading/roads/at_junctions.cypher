// The roads that touch these junctions, as columns. With $lengths, a road costs its length.
// Each of the nodes is tested once, so roads to the `strangers` among them, which are no junctions, come too.
UNWIND $nodes AS node
MATCH (a) WHERE id(a) = node
WITH a, coalesce(<junction a>, false) AS ours
WITH collect(CASE WHEN ours THEN a END) AS junctions, collect(CASE WHEN NOT ours THEN id(a) END) AS strangers
CALL (junctions) {
  UNWIND junctions AS a
  MATCH (a)-[road:<road_type>]-(b)
  WHERE CASE WHEN id(b) IN $nodes THEN id(b) > id(a) ELSE <junction b> END
  RETURN collect(id(a)) AS near, collect(id(b)) AS far,
         collect(coalesce(CASE WHEN $lengths IS NULL THEN toFloatOrNull(road.<cost_property>)
           ELSE $lengths * point.distance(a.<location_property>, b.<location_property>) END, NaN)) AS costs,
         collect(CASE WHEN $one_way THEN endNode(road) = a END) AS inward
}
RETURN near, far, costs, inward, strangers
