// How many nodes have the users' label, with an id or without, how many pass the filter, and the others' ids.
MATCH (user:<user_label>)
WITH user, coalesce(<user_filter>, false) AS passes
RETURN count(user) AS nodes, count(CASE WHEN passes THEN 1 END) AS passing,
       collect(CASE WHEN NOT passes THEN toStringOrNull(user.<user_id>) END) AS failing
