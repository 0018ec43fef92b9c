// Deletes the nodes of a generation that is no longer in use, with their relationships.
MATCH (n:<label>)
WHERE n.generation = $mac_generation
CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF $batch / 20 + 1 ROWS
