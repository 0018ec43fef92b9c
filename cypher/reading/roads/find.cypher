// The junctions with an id, which may be stored as text or as a number.
MATCH (j)
WHERE <junction j> AND j.<key> IN $values AND toStringOrNull(j.<key>) = $name
RETURN collect(id(j))
