// The properties of a sample of the users.
MATCH (user)
WHERE <user user>
WITH user LIMIT 1000
UNWIND keys(user) AS key
RETURN collect(DISTINCT key) AS keys
