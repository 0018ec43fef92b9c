// Like link.cypher, for a batch that somebody may have written already.
UNWIND range(0, size($parts) - 1) AS i
MATCH (part) WHERE id(part) = $parts[i] AND part.owner = $owner
MATCH (u) WHERE id(u) = $users[i]
WITH i, part, u WHERE NOT EXISTS { (part)-[:<type>]->(u) }
CREATE (part)-[:<type> {share: $shares[i], role: $roles[i]}]->(u)
