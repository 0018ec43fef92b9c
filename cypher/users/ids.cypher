// The ids of these users as text, in order.
UNWIND $nodes AS node
OPTIONAL MATCH (u) WHERE id(u) = node
RETURN collect(coalesce(toStringOrNull(u.<user_id>), '')) AS ids
