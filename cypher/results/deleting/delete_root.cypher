// Deletes what is left of a result after its parts.
MATCH (root:MacResultPart {owner: $owner})
DETACH DELETE root
