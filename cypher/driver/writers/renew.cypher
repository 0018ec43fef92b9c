// Extends a lease, and returns what the writer has to delete when it ends.
MATCH (writer:MacWriter {id: $id})
SET writer.lock = true
REMOVE writer.lock
WITH writer
WHERE writer.id = $id
SET writer.expires = datetime.realtime() + duration({seconds: $seconds})
RETURN writer.leftovers
