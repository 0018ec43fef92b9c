// Creates a batch of friendships, roads or places between the nodes of a new generation.
UNWIND range(0, size($starts) - 1) AS i
MATCH (a) WHERE id(a) = $starts[i] AND a.generation = $mac_generation
MATCH (b) WHERE id(b) = $ends[i] AND b.generation = $mac_generation
CREATE (a)-[:<type> {<property>: $values[i]}]->(b)
RETURN count(*)
