// All results, or those of one dataset, newest first.
MATCH (found:MacResult)
WHERE $dataset IS NULL OR found.dataset = $dataset
WITH found {.*} AS held
WHERE held.name IS NOT NULL
WITH held
ORDER BY held.created DESC
RETURN held {.*, created: toString(held.created)} AS result
