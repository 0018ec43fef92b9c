// What tells each of these junctions from a later node with the same node id, as columns.
// That is its own id, or else its point, or else its neighbours. What is no junction is left out.
UNWIND $nodes AS node
MATCH (j) WHERE id(j) = node
WITH j WHERE <junction j>
RETURN collect(id(j)) AS nodes, collect(coalesce(
  toStringOrNull(j.<junction_id>),
  toStringOrNull(j.<location_property>),
  toString(reduce(sum = 0, other IN [(j)-[:<road_type>]-(b) | id(b)] | sum + other))
)) AS identities
