// Deletes some relationships of a retired generation's hubs: one node can have more than a transaction holds.
MATCH (n:<label>)
WHERE n.generation = $mac_generation AND COUNT { (n)--() } > $most
MATCH (n)-[r]-()
WITH DISTINCT r LIMIT $most
DELETE r
RETURN count(*) AS deleted
