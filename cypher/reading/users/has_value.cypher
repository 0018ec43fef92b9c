// A row if any user has a value of some kind under a name.
MATCH (user)
WHERE <user user> AND <indexed user> AND <user_filter>
WITH head(<values>) AS value
WHERE value IS NOT NULL AND CASE $kind
  WHEN 'text' THEN value IS :: STRING
  WHEN 'list' THEN value IS :: LIST<ANY>
  WHEN 'truth value' THEN value IS :: BOOLEAN
  WHEN 'number' THEN <number> IS NOT NULL
  WHEN 'amount' THEN NOT <number> IN [0, 1]
  ELSE true END
RETURN true
LIMIT 1
