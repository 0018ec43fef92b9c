// The id of a junction that a user is linked to, but that is no part of their loaded dataset.
MATCH (u) WHERE id(u) = $node
MATCH (u)-[:<at_type>]-(j:<junction_label>)
WHERE NOT coalesce(<junction j>, false) AND j.id IS NOT NULL
RETURN toString(j.id) AS id
LIMIT 1
