// Starts a writer's lease. The server's clock is the only one that counts.
MERGE (writer:MacWriter {id: $id})
SET writer += $process, writer.kind = $kind, writer.format = $format, writer.leftovers = $leftovers,
    writer.step = 0, writer.expires = datetime.realtime() + duration({seconds: $seconds})
RETURN true
