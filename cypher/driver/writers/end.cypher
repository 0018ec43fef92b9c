// Ends a writer whose leftovers are gone.
MATCH (writer:MacWriter {id: $id})
DELETE writer
