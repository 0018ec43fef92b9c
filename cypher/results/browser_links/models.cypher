// Each model with the members of its best community, short enough for a link.
MATCH (:MacResult{name:$name})-[:MAC_MODEL]->(m)-[r:MAC_USER]->(u)
RETURN m, r, u
