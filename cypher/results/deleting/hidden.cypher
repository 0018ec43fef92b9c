// The results that were hidden and are still to be deleted, but for those of later releases.
MATCH (result:MacDeletedResult)
WHERE result.format <= $format
RETURN collect(result.owner)
