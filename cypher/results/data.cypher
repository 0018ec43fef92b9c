// The pieces of a result's archive.
MATCH (piece:MacResultPart {owner: $owner})
WHERE 'MacData' IN labels(piece) // as a label, it would have the planner scan the pieces of all results
WITH piece.number AS number, piece.bytes AS bytes
WHERE number IS NOT NULL
RETURN number, bytes
