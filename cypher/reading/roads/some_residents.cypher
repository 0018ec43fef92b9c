// Some of the users who are linked to the roads.
MATCH (u)
WHERE <user u> AND EXISTS { (u)-[<link at>]-(:<junction_label>) }
WITH u LIMIT $limit
RETURN collect(id(u)) AS nodes
