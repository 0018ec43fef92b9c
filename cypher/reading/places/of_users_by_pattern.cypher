// The junctions that a pattern gives these users, as columns. Their identities are read only if `$fixed`.
UNWIND $nodes AS node
MATCH (user) WHERE id(user) = node
WITH user WHERE <user user>
CALL (user) { MATCH <at_pattern> RETURN DISTINCT junction }
WITH user, junction WHERE <junction junction>
RETURN collect(id(user)) AS users, collect(id(junction)) AS junctions, collect(NaN) AS fractions,
       collect(CASE WHEN $fixed THEN <identity> END) AS identities
