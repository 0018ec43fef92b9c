// Deletes the places that we gave the users of an attached graph.
MATCH ()-[at:MAC_AT]->()
WHERE at.generation = $mac_generation
CALL (at) { DELETE at } IN TRANSACTIONS OF $batch ROWS
