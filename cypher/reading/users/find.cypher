// The users with these ids, which may be stored as text or as numbers.
MATCH (u)
WHERE <user u> AND <indexed u> AND u.<user_id> IN $values
RETURN collect(toString(u.<user_id>)) AS ids, collect(id(u)) AS nodes
