// How many users of the dataset each of these has as friends, by type.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
RETURN collect(node) AS users, collect(COUNT {
  MATCH (u)-[:<friend_type>]-(friend)
  WHERE friend <> u AND <user friend> AND friend.<user_id> IS NOT NULL
  RETURN DISTINCT friend
}) AS counts
