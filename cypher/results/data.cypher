// The pieces of a result's archive.
MATCH (piece:MacData)
WHERE piece.owner = $owner
WITH piece.number AS number, piece.bytes AS bytes
WHERE number IS NOT NULL
RETURN number, bytes
