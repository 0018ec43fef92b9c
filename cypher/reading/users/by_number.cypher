// The first numeric ids in a range, in order.
MATCH (user)
WHERE <user user> AND <indexed user> AND user.<user_id> >= $low AND user.<user_id> <= $high AND <user_filter>
RETURN toString(user.<user_id>) AS id
ORDER BY user.<user_id>
LIMIT $limit
