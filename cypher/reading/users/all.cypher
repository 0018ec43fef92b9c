// All the users of a dataset.
MATCH (u)
WHERE <user u> AND <indexed u> AND u.<user_id> IS NOT NULL
RETURN collect(id(u)) AS nodes
