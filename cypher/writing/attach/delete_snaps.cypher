// Deletes the places that we gave the users of an attached graph. Going by user keeps the statement lazy.
MATCH (u:<user_label>)
CALL (u) {
  MATCH (u)-[at:MAC_AT {generation: $mac_generation}]->()
  DELETE at
} IN TRANSACTIONS OF $batch ROWS
