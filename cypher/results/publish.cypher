// Makes a result visible, once all its parts are written.
MATCH (result:MacResultPart {owner: $owner, part: 0})
SET result += $properties, result.created = datetime.realtime(), result:MacResult
RETURN result {.*, created: toString(result.created)}
