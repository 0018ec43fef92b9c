// Creates parts of a new index.
UNWIND $parts AS held
CREATE (part:MacIndexPart:<label>)
SET part = held
