// Which of these texts any user has under a name, also inside a list. It stops when it has found them all.
MATCH (user)
WHERE <user user> AND <indexed user> AND <user_filter>
WITH head(<values>) AS value
UNWIND CASE WHEN value IS :: LIST<ANY> THEN value ELSE [value] END AS item
WITH DISTINCT item WHERE item IN $texts
WITH item LIMIT $count
RETURN collect(item) AS texts
