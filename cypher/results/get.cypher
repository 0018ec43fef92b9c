// What a result's node holds.
MATCH (result:MacResult {name: $name})
RETURN result {.*, created: toString(result.created)}
