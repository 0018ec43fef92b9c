// Makes those of these results invisible that still have these owners. Their parts are deleted afterwards.
UNWIND $results AS wanted
MATCH (result:MacResult {name: wanted.name})
WHERE result.owner = wanted.owner
REMOVE result:MacResult
SET result:MacDeletedResult
RETURN collect(wanted.name)
