// The state of the index of this type on these properties, if there is one.
SHOW INDEXES YIELD type, entityType, labelsOrTypes, properties, state
WHERE type = $type AND entityType = 'NODE' AND labelsOrTypes = [$label] AND properties = $properties
RETURN state
