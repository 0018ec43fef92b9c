// Who beats whom
// The top of a graph saved by `mac-neo dominance --save`. An arrow's start wins at all allowed weights.
WITH null AS name, // a result's name in quotes, or null for the newest that has a dominance graph
     25 AS most // nodes, from the first layer down
MATCH (result:MacResult)
WHERE (name IS NULL OR result.name = name) AND 'dominance' IN result.extras
WITH result, most ORDER BY result.created DESC LIMIT 1
WITH COLLECT {
  MATCH (result)-[:MAC_CLASS]->(class)
  RETURN class ORDER BY class.layer, class.part
}[..most] AS classes
UNWIND classes AS class
RETURN class.layer AS layer, class,
       [(class)-[arc:MAC_DOMINATES]->(loser) WHERE loser IN classes | arc] AS beats
