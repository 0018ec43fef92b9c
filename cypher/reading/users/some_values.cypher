// The values that a sample of the users have under a name.
MATCH (user)
WHERE <user user> AND <indexed user> AND <user_filter>
WITH user LIMIT 5000
WITH head(<values>) AS value
RETURN collect(DISTINCT value) AS values
