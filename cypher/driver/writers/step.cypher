// Locks a writer, renews its lease, and tells whether this step was committed before.
// No row: it was taken over.
MATCH (writer:MacWriter {id: $id})
SET writer.lock = true
REMOVE writer.lock
WITH writer, writer.step >= $step AS done
WHERE writer.id = $id
SET writer.step = $step, writer.expires = datetime.realtime() + duration({seconds: $seconds})
RETURN done
