// Deletes a batch of a result's links to users. Ids are reused, so each is checked to be the result's.
UNWIND $relationships AS relationship
MATCH (part)-[link]->(u) WHERE id(link) = relationship AND part.owner = $owner AND NOT u:MacResultPart
DELETE link
