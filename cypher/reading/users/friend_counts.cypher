// How many nodes with a user's label each of these users has as friends, by type.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
RETURN collect(node) AS users, collect(COUNT {
  MATCH (u)-[:<friend_type>]-(friend:<user_label>) WHERE friend <> u RETURN DISTINCT friend
}) AS counts
