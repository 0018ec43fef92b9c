// The properties under which a sample of the users hold lists.
MATCH (user)
WHERE <user user>
WITH user LIMIT 1000
UNWIND keys(user) AS key
WITH key WHERE user[key] IS :: LIST<ANY>
RETURN collect(DISTINCT key) AS keys
