// The named properties or computed attributes of these users, a list a user.
UNWIND $nodes AS node
OPTIONAL MATCH (user) WHERE id(user) = node
WITH user
WITH <values> AS values
RETURN collect([value IN values | <readable>]) AS values
