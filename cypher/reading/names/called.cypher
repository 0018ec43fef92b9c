// The users who have any of these names, as columns, in one pass.
MATCH (user)
WHERE <user user> AND <user_filter>
WITH toStringOrNull(user.<user_id>) AS id, toStringOrNull(user.<name_property>) AS name
WHERE name IN $names AND id IS NOT NULL
RETURN collect(id) AS ids, collect(name) AS names
