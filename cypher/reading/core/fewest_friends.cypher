// The fewest friends that any of these users has: no deeper core can hold them all.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
RETURN min(COUNT { (u)-[:<friend_type>]-() }) AS friends
