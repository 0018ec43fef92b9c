// A row if any user has text, or else a number, under a name.
MATCH (user)
WHERE <user user> AND <user_filter>
WITH head(<values>) AS value
WHERE CASE WHEN $text THEN value IS :: STRING NOT NULL ELSE <number> IS NOT NULL END
RETURN true
LIMIT 1
