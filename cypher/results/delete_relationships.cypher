// Deletes the relationships that leave the parts of a result that no reader can find.
MATCH (:MacResultPart {owner: $owner})-[r]->()
CALL (r) { DELETE r } IN TRANSACTIONS OF $batch ROWS
