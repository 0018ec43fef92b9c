// How many of a sample of a label's nodes have each type of relationship, each way, to each label but ours.
MATCH (n:<label>)
WITH n LIMIT 1000
CALL (n) {
  MATCH (n)-[r]-(other) WHERE other <> n
  RETURN r, other LIMIT 200
}
UNWIND labels(other) AS label
WITH n, type(r) AS type, startNode(r) = n AS outward, label
WHERE NOT type STARTS WITH 'MAC_'
RETURN type, outward, label, count(DISTINCT n) AS users
ORDER BY users DESC, type, label, outward
