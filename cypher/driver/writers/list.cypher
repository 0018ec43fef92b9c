// The writers of one kind, but for those of later releases.
MATCH (writer:MacWriter {kind: $kind})
WHERE writer.format <= $format
RETURN writer.id AS id, writer.machine AS machine, writer.pid AS pid, writer.started AS started,
       toString(writer.expires) AS expires, writer.expires <= datetime.realtime() AS expired
