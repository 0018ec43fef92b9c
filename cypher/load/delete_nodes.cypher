// Deletes the nodes of a generation that is no longer in use.
MATCH (n:<label>)
WHERE n.generation = $mac_generation
CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF $batch ROWS
