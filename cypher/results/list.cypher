// Some of the results that have all these tags, and this dataset if one is given, newest first.
MATCH (found:MacResult)
WHERE ($dataset IS NULL OR found.dataset = $dataset) AND all(tag IN $tags WHERE tag IN coalesce(found.tags, []))
WITH found ORDER BY found.created DESC, found.name SKIP $skip LIMIT $limit
WITH found {.*, linked_members: COUNT { (found)-[:MAC_MEMBER]->() }} AS held
WHERE held.name IS NOT NULL
RETURN held {.*, created: toString(held.created)} AS result
