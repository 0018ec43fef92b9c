// The users with these ids, which may be stored as text or as numbers.
MATCH (user)
WHERE <user user> AND <indexed user> AND user.<user_id> IN $values AND <user_filter>
RETURN collect(toString(user.<user_id>)) AS ids, collect(id(user)) AS nodes
