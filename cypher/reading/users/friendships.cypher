// The friendships that start at these users, as columns, a row for each 500 users.
UNWIND range(0, size($nodes) - 1, 500) AS first
CALL (first) {
  UNWIND $nodes[first..first + 500] AS node
  MATCH (u) WHERE id(u) = node
  MATCH (u)-[:<friend_type>]->(friend)
  RETURN collect(id(u)) AS starts, collect(id(friend)) AS ends
}
RETURN starts, ends
