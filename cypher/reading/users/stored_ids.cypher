// These ids as the graph stores them: as text, or as numbers.
MATCH (user)
WHERE <user user> AND <indexed user> AND user.<user_id> IN $values
RETURN toString(user.<user_id>) AS id, user.<user_id> AS stored
