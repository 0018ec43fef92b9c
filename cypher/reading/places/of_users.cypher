// The links that place these users, as columns. A link of the team's own overrules a snapped one.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
WITH u WHERE <user u>
MATCH (u)-[<link at>]-(j)
WHERE CASE WHEN $snapped AND type(at) = 'MAC_AT'
           THEN at.generation = $mac_generation AND COUNT { (u)-[:<at_type>]-(:<junction_label>) } = 0 AND <junction j>
           ELSE <junction j> END
RETURN collect(id(u)) AS users, collect(id(j)) AS junctions,
       collect(coalesce(toFloatOrNull(at.fraction), NaN)) AS fractions
