// The first ids that start with a prefix, in order. The index serves ids that are text.
MATCH (u)
WHERE <user u> AND <indexed u> AND u.<user_id> STARTS WITH $prefix
RETURN u.<user_id> AS id
ORDER BY u.<user_id>
LIMIT $limit
