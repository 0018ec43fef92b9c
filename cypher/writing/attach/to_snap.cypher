// Of these users, those whom the team has not placed.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node AND COUNT { (u)-[:<at_type>]-(:<junction_label>) } = 0
RETURN collect(id(u)) AS users
