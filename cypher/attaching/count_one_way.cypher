// How many pairs of junctions have roads in one direction only, and how many in both.
MATCH (a:<junction_label>)
CALL (a) {
  MATCH (a)-[road:<road_type>]-(b:<junction_label>) WHERE id(a) < id(b)
  WITH b, count(DISTINCT startNode(road)) AS ways
  RETURN ways
}
RETURN count(CASE ways WHEN 1 THEN 1 END) AS one_way, count(CASE ways WHEN 2 THEN 1 END) AS two_way
