// The first middle node through which one of these users has over $most friends, either way round.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
CALL (u) {
  CALL (u) {
    WITH u AS user
    CALL (user) { MATCH <friend_paths> RETURN friend AS other, mac_nodes LIMIT 100 * $most }
    RETURN other, mac_nodes
    UNION ALL
    WITH u AS friend
    CALL (friend) { MATCH <friend_paths> RETURN user AS other, mac_nodes LIMIT 100 * $most }
    RETURN other, mac_nodes
  }
  UNWIND [middle IN mac_nodes WHERE middle <> u AND middle <> other AND other <> u] AS middle
  WITH middle, count(DISTINCT other) AS friends
  WHERE friends > $most
  RETURN middle, COUNT { (middle)--() } AS degree
  ORDER BY degree DESC LIMIT 1
}
RETURN labels(middle) AS labels, elementId(middle) AS element, degree,
       [key IN keys(middle) WHERE (middle[key] IS :: STRING | INTEGER) AND size(toStringOrNull(middle[key])) <= 60
        | [key, middle[key]]] AS properties
LIMIT 1
