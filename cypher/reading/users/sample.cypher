// The first users of a dataset.
MATCH (user)
WHERE <user user> AND <indexed user> AND user.<user_id> IS NOT NULL AND <user_filter>
WITH user LIMIT $limit
RETURN collect(id(user)) AS nodes
