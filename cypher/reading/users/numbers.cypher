// The named attributes of these users, a list a user, with null for what is no number.
UNWIND $nodes AS node
OPTIONAL MATCH (user) WHERE id(user) = node
WITH user
WITH <values> AS values
RETURN collect([value IN values | <number>]) AS numbers
