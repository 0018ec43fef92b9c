// The roads that touch these junctions, as columns. With $lengths, a road costs its length.
UNWIND $nodes AS node
MATCH (a) WHERE id(a) = node
WITH a WHERE <junction a>
MATCH (a)-[road:<road_type>]-(b)
WHERE CASE WHEN id(b) IN $nodes AND id(b) <= id(a) THEN false ELSE <junction b> END
WITH a, b, CASE WHEN $one_way THEN endNode(road) = a END AS inward,
     CASE WHEN $lengths IS NULL THEN toFloatOrNull(road.<cost_property>)
          ELSE $lengths * point.distance(a.<location_property>, b.<location_property>) END AS cost
RETURN collect(id(a)) AS near, collect(id(b)) AS far, collect(coalesce(cost, NaN)) AS costs, collect(inward) AS inward
