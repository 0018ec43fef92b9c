// The models side by side
// Each model saved by `mac-neo compare --save` points at the members of its best community, so the users
// on whom they agree gather in the middle. Browser draws 300 nodes: those in most models come first.
WITH null AS name // a result's name in quotes, or null for the newest that has models
MATCH (result:MacResult)
WHERE (name IS NULL OR result.name = name) AND 'models' IN result.extras
WITH result ORDER BY result.created DESC LIMIT 1
WITH result, COLLECT {
  MATCH (result)-[:MAC_MODEL]->()-[:MAC_USER]->(u)
  WITH u, count(*) AS models
  RETURN u ORDER BY models DESC LIMIT 290
} AS drawn
MATCH (result)-[:MAC_MODEL]->(model)
RETURN model.name AS name, model.size AS size, model, // without links, it has `ids` instead
       [(model)-[:MAC_USER]->(u) WHERE u IN drawn | u] AS members,
       [(model)-[link:MAC_USER]->(u) WHERE u IN drawn | link] AS links
ORDER BY model.number
