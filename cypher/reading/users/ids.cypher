// The ids of these users as text, in order, with false for a node that has none or is no user.
UNWIND $nodes AS node
OPTIONAL MATCH (u) WHERE id(u) = node
RETURN collect(coalesce(CASE WHEN <user u> THEN toStringOrNull(u.<user_id>) END, false)) AS ids
