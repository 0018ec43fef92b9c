// The first numeric ids in a range, in order.
MATCH (u)
WHERE <user u> AND <indexed u> AND u.<user_id> >= $low AND u.<user_id> <= $high
RETURN toString(u.<user_id>) AS id
ORDER BY u.<user_id>
LIMIT $limit
