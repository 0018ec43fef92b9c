// The top of the dominance graph, short enough for a link. Browser adds the arcs by itself.
MATCH (:MacResult{name:$name})-[:MAC_CLASS]->(c)
RETURN c ORDER BY c.layer LIMIT 25
