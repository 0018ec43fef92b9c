// Deletes some of the relationships that leave the parts of a result that no reader can find.
// Neo4j lists them all before it deletes one, so the limit is what bounds the memory.
MATCH (part:MacResultPart)-[r]->()
WHERE part.owner IN $owners
WITH r LIMIT 100000
CALL (r) { DELETE r } IN TRANSACTIONS OF $batch ROWS
