// The friendships of these users, whichever way they are stored, as columns. With $among, they end there.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
MATCH (u)-[:<friend_type>]-(friend)
WHERE $among IS NULL OR id(friend) IN $among
RETURN collect(id(u)) AS starts, collect(id(friend)) AS ends
