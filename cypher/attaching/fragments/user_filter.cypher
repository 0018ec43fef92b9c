// How many users pass the filter.
MATCH (user:<user_label>)
WHERE <user_filter>
RETURN count(user)
