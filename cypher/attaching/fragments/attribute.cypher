// How many users the first of the named attributes gives a number, a text and a list.
MATCH (user:<user_label>)
WHERE <user_filter>
WITH head(<values>) AS value
WHERE value IS NOT NULL
RETURN {number: count(<number>), text: count(CASE WHEN value IS :: STRING THEN 1 END),
        list: count(CASE WHEN value IS :: LIST<ANY> THEN 1 END)}
