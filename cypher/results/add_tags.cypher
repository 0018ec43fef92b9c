// Gives a result those of these tags that it lacks.
MATCH (result:MacResult {name: $name})
SET result.tags = coalesce(result.tags, []) + [tag IN $tags WHERE NOT tag IN coalesce(result.tags, [])]
