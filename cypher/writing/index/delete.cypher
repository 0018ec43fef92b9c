// Deletes an index that is no longer in use. Its parts are large, so its batches are small.
MATCH (part:MacIndexPart)
WHERE part.key STARTS WITH $prefix
CALL (part) { DELETE part } IN TRANSACTIONS OF $batch / 400 + 1 ROWS
