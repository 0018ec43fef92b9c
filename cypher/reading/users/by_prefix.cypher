// Some text ids that start with a prefix: with an index, the first in order.
MATCH (u)
WHERE <user u> AND <indexed u> AND u.<user_id> STARTS WITH $prefix
RETURN u.<user_id> AS id
LIMIT $limit
