// Adds a label to users.
UNWIND $users AS user
MATCH (u) WHERE id(u) = user
SET u:<label>
