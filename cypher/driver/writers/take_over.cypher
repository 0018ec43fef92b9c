// Gives a dead writer's node a new id, so that it can never write again, unless it has just renewed its lease.
MATCH (writer:MacWriter)
WHERE writer.id IN [$dead, $id]
SET writer.lock = true
REMOVE writer.lock
WITH writer
WHERE writer.id = $id OR (writer.id = $dead AND toString(writer.expires) = $expires)
SET writer += $process, writer.id = $id, writer.expires = datetime.realtime() + duration({seconds: $seconds})
RETURN true
