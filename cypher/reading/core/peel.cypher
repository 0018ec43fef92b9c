// One round of peeling: those of these users, in order, who have at least k friends among them, a block a row.
// Repeated friendships count here, so no member of the core is lost. The last round also returns ids and friends.
UNWIND range(0, size($nodes) - 1, $block) AS first
CALL (first) {
  UNWIND $nodes[first..first + $block] AS node
  MATCH (u) WHERE id(u) = node
  WITH u, [(u)-[:<friend_type>]-(friend) WHERE id(friend) IN $nodes | id(friend)] AS friends
  WHERE size(friends) >= $k AND toStringOrNull(u.<user_id>) IS NOT NULL
  RETURN collect(id(u)) AS nodes,
         collect(CASE WHEN $last THEN toString(u.<user_id>) END) AS ids,
         collect(CASE WHEN $last THEN [friend IN friends WHERE friend > id(u)] END) AS friends
}
RETURN nodes, ids, friends
