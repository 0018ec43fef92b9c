// Deletes what is left of a result after its parts.
MATCH (root:MacResultPart)
WHERE root.owner IN $owners
DETACH DELETE root
