// The links that place these users, as columns. A link of the team's own overrules a snapped one.
// The junctions' identities are read only if `$fixed`.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
WITH u WHERE <user u>
MATCH (u)-[<link at>]-(junction)
WHERE CASE WHEN $snapped AND type(at) = 'MAC_AT'
           THEN at.generation = $mac_generation AND COUNT { (u)-[:<at_type>]-(:<junction_label>) } = 0
                AND <junction junction>
           ELSE <junction junction> END
RETURN collect(id(u)) AS users, collect(id(junction)) AS junctions,
       collect(coalesce(toFloatOrNull(at.fraction), NaN)) AS fractions,
       collect(CASE WHEN $fixed THEN <identity> END) AS identities
