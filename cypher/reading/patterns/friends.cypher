// The friends that a pattern gives these users, among $among if that is set, a row for each 100 users.
// Whoever surely has fewer than k is left out. One with over $most is only named, as `popular`.
// The pattern is matched the other way round just to count: those friendships are listed at their other end,
// unless the $whole of each user's is wanted.
UNWIND range(0, size($nodes) - 1, 100) AS first
CALL (first) {
  UNWIND $nodes[first..first + 100] AS node
  MATCH (user) WHERE id(user) = node
  CALL (user) {
    MATCH <friend_pattern>
    WITH DISTINCT friend WHERE friend <> user
    WITH friend LIMIT $ahead
    RETURN collect(id(friend)) AS ahead
  }
  WITH node, ahead, user AS friend, toStringOrNull(user.<user_id>) AS id
  CALL (friend) {
    MATCH <friend_pattern>
    WITH DISTINCT user WHERE user <> friend
    WITH user LIMIT $behind
    RETURN collect(id(user)) AS behind
  }
  WITH node, id, size(ahead) > $most OR size(behind) > $most AS popular,
       CASE WHEN $whole THEN ahead + behind WHEN $among IS NULL THEN ahead ELSE [other IN ahead WHERE other IN $among] END AS friends,
       size(CASE WHEN $whole THEN [] WHEN $among IS NULL THEN behind ELSE [other IN behind WHERE other IN $among] END) AS more
  WHERE id IS NOT NULL AND (popular OR size(friends) + more >= $k)
  RETURN collect(CASE WHEN popular THEN node END) AS popular,
         collect(CASE WHEN NOT popular THEN node END) AS nodes,
         collect(CASE WHEN NOT popular THEN id END) AS ids,
         collect(CASE WHEN NOT popular THEN size(friends) + more END) AS degrees,
         collect(CASE WHEN popular THEN null WHEN $halved THEN [other IN friends WHERE other > node] ELSE friends END) AS friends
}
RETURN popular, nodes, ids, degrees, friends
