// Sets properties of a result, unless it has been replaced or deleted. Null removes one.
MATCH (result:MacResultPart {owner: $owner})
WHERE result:MacResult
SET result += $properties
