// Locks a name until the transaction ends, and returns the result that has it, if any.
// Only MERGE can lock a name that is free. The node it makes for that is deleted at once.
MERGE (result:MacResult {name: $name})
ON CREATE SET result.free = true
SET result.lock = true
REMOVE result.lock
WITH result, properties(result) AS held
FOREACH (_ IN CASE WHEN held.free THEN [1] ELSE [] END | DELETE result)
RETURN CASE WHEN held.free THEN null ELSE held END
