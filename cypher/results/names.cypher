// The little that is needed to choose among many results, in the order of their names.
MATCH (found:MacResult)
WHERE ($dataset IS NULL OR found.dataset = $dataset) AND all(tag IN $tags WHERE tag IN coalesce(found.tags, []))
WITH found {.name, .owner, .format, .dataset, .tags, .batch, .size} AS result
WHERE result.name IS NOT NULL
RETURN result ORDER BY result.name
