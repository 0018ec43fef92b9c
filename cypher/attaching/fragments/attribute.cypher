// How many users the first of the named attributes gives a number.
MATCH (user:<user_label>)
WHERE <user_filter>
WITH head(<values>) AS value
RETURN count(<number>)
