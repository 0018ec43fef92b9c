// The users who have a name, and then those whose names share the most pairs of letters with it.
MATCH (user)
WHERE <user user> AND <user_filter>
WITH toStringOrNull(user.<user_id>) AS id, toStringOrNull(user.<name_property>) AS given
WITH id, coalesce(nullIf(given, id), CASE WHEN id CONTAINS ' ' THEN id END) AS name // such an id is a name
WHERE id IS NOT NULL AND name IS NOT NULL
WITH id, name, toLower(name) AS lower
WITH id, name, size([pair IN $pairs WHERE lower CONTAINS pair]) AS shared
WHERE shared > 0 OR name = $name
RETURN id, name
ORDER BY name = $name DESC, shared DESC, size(name), id
LIMIT $limit
