// The names of the users with these ids, as columns.
MATCH (user)
WHERE <user user> AND <indexed user> AND user.<user_id> IN $values AND <user_filter>
WITH toString(user.<user_id>) AS id, toStringOrNull(user.<name_property>) AS name
WHERE name <> ''
RETURN collect(id) AS ids, collect(name) AS names
