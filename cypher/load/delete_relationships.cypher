// Deletes the relationships that leave the nodes of a generation that is no longer in use.
MATCH (n:<label>)
WHERE n.generation = $mac_generation
MATCH (n)-[r]->()
CALL (r) { DELETE r } IN TRANSACTIONS OF $batch ROWS
