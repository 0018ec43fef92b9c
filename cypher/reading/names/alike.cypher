// The users who have a name, then those whose names have all its words, and then those that share the most pairs of letters with it.
MATCH (user)
WHERE <user user> AND <user_filter>
WITH toStringOrNull(user.<user_id>) AS id, toStringOrNull(user.<name_property>) AS given
WITH id, coalesce(nullIf(given, id), CASE WHEN id CONTAINS ' ' OR id =~ '[^0-9]+' THEN id END) AS name // such an id is a name
WHERE id IS NOT NULL AND name IS NOT NULL
WITH id, name, toLower(normalize(left(name, $longest), NFKD)) AS lower
// Cypher cannot replace by a pattern, so accents are taken off letter by letter.
WITH id, name, CASE
  WHEN lower =~ '[ -~]*' THEN lower
  ELSE reduce(text = '', letter IN [at IN range(0, size(lower) - 1) | substring(lower, at, 1)] | text + coalesce($plain[letter], letter))
END AS plain
WITH id, name, plain, size([pair IN $pairs WHERE plain CONTAINS pair]) AS shared
WHERE shared > 0 OR name = $name
WITH id, name, shared, shared = size($pairs) AND all(word IN $words WHERE word IN split(plain, $separators)) AS has_words
RETURN id, name
ORDER BY name = $name DESC, has_words DESC, shared DESC, size(name), id
LIMIT $limit
