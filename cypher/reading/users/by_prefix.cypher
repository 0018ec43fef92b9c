// Some text ids that start with a prefix: with an index, the first in order.
MATCH (user)
WHERE <user user> AND <indexed user> AND user.<user_id> STARTS WITH $prefix AND <user_filter>
RETURN user.<user_id> AS id
LIMIT $limit
