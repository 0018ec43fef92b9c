// Creates a batch of relationships from a result's own nodes to users.
UNWIND range(0, size($parts) - 1) AS i
MATCH (part) WHERE id(part) = $parts[i] AND part.owner = $owner
MATCH (u) WHERE id(u) = $users[i]
CREATE (part)-[:<type> {share: $shares[i], role: $roles[i]}]->(u)
