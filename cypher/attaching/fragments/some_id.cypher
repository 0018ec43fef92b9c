// One user's id, which stands in for the askers while a fragment is tried.
MATCH (user:<user_label>)
WHERE user.<user_id> IS NOT NULL
RETURN user.<user_id> AS id
LIMIT 1
