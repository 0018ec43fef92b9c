// Deletes the parts of a result that no reader can find, but for its root, which says that work is left.
MATCH (part:MacResultPart)
WHERE part.owner IN $owners AND part.part > 0
CALL (part) { DETACH DELETE part } IN TRANSACTIONS OF $batch ROWS
