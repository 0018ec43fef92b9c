// The ids of these users as text, in order, with false for one who has none.
UNWIND $nodes AS node
OPTIONAL MATCH (u) WHERE id(u) = node
RETURN collect(coalesce(toStringOrNull(u.<user_id>), false)) AS ids
