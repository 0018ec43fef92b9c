// Links the requests that an old result answered to its refreshed successor.
MATCH (request:MacRequest)-[link:MAC_ANSWER]->(:MacResultPart {owner: $old})
MATCH (result:MacResult {name: $name})
CREATE (request)-[:MAC_ANSWER]->(result)
DELETE link
