// Changes what a writer has to delete when it ends.
MATCH (writer:MacWriter {id: $id})
SET writer.leftovers = $leftovers
