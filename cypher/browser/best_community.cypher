// Draw the best community
// Rank 1 of the largest partition, with its friendships.
// Browser draws 300 nodes, so of a larger community this takes the query users and their friends first.
WITH null AS name // a result's name in quotes, or null for the newest
MATCH (result:MacResult), (dataset:MacDataset {name: result.dataset})
WHERE name IS NULL OR result.name = name
WITH result, dataset ORDER BY result.created DESC LIMIT 1
OPTIONAL MATCH (result)-[:MAC_PARTITION]->({number: 1})-[:MAC_RANK {rank: 1}]->(community)
WITH result, dataset, community, COLLECT {
  MATCH (community)-[:MAC_HAS*]->(u:!MacResultPart)
  RETURN u ORDER BY EXISTS { (u)<-[:MAC_QUERY]-(result) } DESC,
    COUNT { (result)-[:MAC_QUERY]->()-[f]-(u) WHERE type(f) = dataset.friend_type } DESC
  LIMIT 300
} AS members
RETURN result.name AS result, members,
  COLLECT {
    UNWIND members AS a
    MATCH (a)-[f]->(b) WHERE type(f) = dataset.friend_type AND b IN members AND a <> b
    RETURN f
  } AS friendships,
  coalesce(size(members) + ' of ' + community.size + ' members', result.reason, 'No partition is stored.') AS note
