// The community at my weights
// Weights sum to 1; one that is left out gets the rest. Null takes those of the largest partition.
WITH null AS name, // a result's name in quotes, or null for the newest
     null AS weights // such as {x1: 0.2, x2: 0.3}
MATCH (result:MacResult), (dataset:MacDataset {name: result.dataset})
WHERE name IS NULL OR result.name = name
WITH result, dataset, weights ORDER BY result.created DESC LIMIT 1
WITH result, dataset, weights, size(result.attributes) AS d,
     [a IN result.attributes WHERE weights[a] IS NULL] AS left_out,
     reduce(rest = 1.0, a IN result.attributes | rest - coalesce(weights[a], 0)) AS rest
WITH result, dataset, d, CASE
  WHEN weights IS NULL THEN head([(result)-[:MAC_PARTITION]->(p {number: 1}) | p.weights])
  WHEN all(a IN keys(weights) WHERE a IN result.attributes)
       AND (size(left_out) = 1 OR (size(left_out) = 0 AND abs(rest) <= 1e-6))
  THEN [a IN result.attributes | toFloat(coalesce(weights[a], rest))] END AS w
// The region and each cell hold the weights w with a·w >= 0 for all their rows a.
// The last 2 × `fixed` rows only repeat the weights that the question fixed.
CALL (result, d, w) {
  MATCH (result)-[:MAC_PARTITION|MAC_CELL]->{0,2}(area) WHERE area.halfspaces IS NOT NULL AND w IS NOT NULL
  // A height is relative to the size of its terms, as in the search, so that money does not drown stars.
  WITH area, [row IN range(0, size(area.halfspaces) - d, d) |
              [i IN range(0, d - 1) | area.halfspaces[row + i] * w[i]]] AS rows
  WITH area, [terms IN rows | reduce(dot = 0.0, term IN terms | dot + term)] AS dots,
       [terms IN rows[..size(rows) - 2 * result.fixed] | reduce(dot = 0.0, term IN terms | dot + term)
          / reduce(total = 1e-300, term IN terms | total + abs(term))] AS heights
  WHERE all(dot IN dots WHERE dot >= -1e-9) AND (area = result OR all(h IN heights WHERE h >= -1e-11))
  OPTIONAL MATCH (partition)-[:MAC_CELL]->(area)
  RETURN count(area) > 0 AS allowed, collect(DISTINCT partition) AS partitions,
         count(CASE WHEN all(h IN heights WHERE h > 1e-11) THEN partition END) > 0 AS inside
}
WITH *, ' `mac-neo results at` answers for exactly these weights.' AS remedy
WITH dataset, w, partitions, CASE
  WHEN result.reason IS NOT NULL THEN result.reason
  WHEN w IS NULL THEN 'Give weights that sum to 1, for all of these or all but one:'
    + reduce(text = '', a IN result.attributes | text + ' ' + a)
  WHEN NOT allowed THEN 'These weights are outside the ranges that were searched.'
  WHEN inside THEN 'Inside a partition.'
  WHEN size(partitions) > 0
    THEN 'On a border, where ties can give another community than the partitions beside it.' + remedy
  WHEN result.stored_partitions < result.partition_count THEN 'In a part that is not stored.' + remedy
  ELSE 'In a part that is not stored, as the search did not settle it.' + remedy END AS note
UNWIND CASE partitions WHEN [] THEN [null] ELSE partitions END AS partition
OPTIONAL MATCH (partition)-[ranked:MAC_RANK]->(community)
RETURN note, w AS weights, partition.number AS partition, ranked.rank AS rank, community.size AS size,
  COLLECT {
    MATCH (community)-[:MAC_HAS*]->(u:!MacResultPart)
    WITH nullIf(u[coalesce(dataset.name_property, 'name')], u[dataset.user_id]) AS called WHERE called IS NOT NULL
    RETURN called ORDER BY called
  } AS names,
  COLLECT {
    MATCH (community)-[:MAC_HAS*0..]->(part:MacResultPart)
    UNWIND coalesce(part.ids, [(part)-[:MAC_HAS]->(u:!MacResultPart) | toString(u[dataset.user_id])]) AS id
    RETURN id ORDER BY id
  } AS members
ORDER BY partition, rank
