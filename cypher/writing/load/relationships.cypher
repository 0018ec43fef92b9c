// Creates a batch of friendships, roads or places. Their ends are positions in $nodes, each of which is looked
// up once. Nothing is created unless all are still of the new generation: Neo4j reuses the ids of deleted nodes.
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node AND n.generation = $mac_generation
WITH collect(n) AS nodes
WHERE size(nodes) = size($nodes)
UNWIND range(0, size($starts) - 1) AS i
WITH i, nodes[$starts[i]] AS a, nodes[$ends[i]] AS b
CREATE (a)-[:<type> {<columns i>}]->(b)
RETURN count(*)
