// The named properties of these users, a list a user.
UNWIND $nodes AS node
OPTIONAL MATCH (u) WHERE id(u) = node
RETURN collect([name IN $names | u[name]]) AS values
