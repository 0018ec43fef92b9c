// All the friendships of these users, whichever way they are stored, as columns.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
MATCH (u)-[:<friend_type>]-(friend)
RETURN collect(id(u)) AS starts, collect(id(friend)) AS ends
