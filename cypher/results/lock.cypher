// What a result's node holds, read under a lock that lasts until the transaction ends.
MATCH (result:MacResult {name: $name})
SET result.lock = true
REMOVE result.lock
WITH result
WHERE 'MacResult' IN labels(result)
RETURN result {.*, created: toString(result.created)}
