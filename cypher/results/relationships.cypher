// Creates a batch of relationships between a result's own nodes.
UNWIND range(0, size($starts) - 1) AS i
MATCH (a) WHERE id(a) = $starts[i] AND a.owner = $owner
MATCH (b) WHERE id(b) = $ends[i] AND b.owner = $owner
CREATE (a)-[r:<type>]->(b)
SET r += coalesce($rows[i], {})
RETURN count(*)
