// The texts that a sample of the users have under a name.
MATCH (user)
WHERE <user user> AND <indexed user> AND <user_filter>
WITH user LIMIT 5000
WITH head(<values>) AS value
WHERE value IS :: STRING OR value IS :: LIST<STRING>
RETURN collect(DISTINCT value) AS values
