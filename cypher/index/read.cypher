// Parts of an index, by key.
UNWIND $keys AS key
MATCH (part:MacIndexPart {key: key})
RETURN collect(properties(part))
