// Draw the best community
// The pick, or else rank 1 of the largest partition, with its friendships.
// Browser draws 300 nodes, so of a larger community this takes the query users and their friends first.
WITH null AS name // a result's name in quotes, or null for the newest
MATCH (result:MacResult), (dataset:MacDataset {name: result.dataset})
WHERE name IS NULL OR result.name = name
WITH result, dataset ORDER BY result.created DESC LIMIT 1
OPTIONAL MATCH (result)-[:MAC_PARTITION|MAC_UNPROVED]->(partition {number: coalesce(result.pick, 1)})
  -[:MAC_RANK {rank: 1}]->(community)
WITH *, [dataset.friend_type] + coalesce(dataset.other_friend_types, []) AS types,
     [dataset.user_label] + coalesce(dataset.other_user_labels, []) AS user_labels,
     coalesce(result.members, COLLECT {
       MATCH (community)-[:MAC_HAS*0..]->(part:MacResultPart) UNWIND part.ids AS id RETURN id
     }) AS ids,
     // A result of an earlier release has no `member_count`, and no MAC_MEMBER.
     CASE WHEN result.member_count IS NULL THEN community ELSE result END AS holder
WITH result, dataset, partition, community, types, CASE WHEN ids = [] THEN COLLECT {
  MATCH (holder)-[:MAC_MEMBER|MAC_HAS*]->(u:!MacResultPart)
  RETURN u ORDER BY EXISTS { (u)<-[:MAC_QUERY]-(result) } DESC,
    COUNT { (result)-[:MAC_QUERY]->()-[f]-(u) WHERE type(f) IN types } DESC
  LIMIT 300
} ELSE COLLECT {
  // A result without links holds ids, and a label that comes from the mapping cannot use an index.
  MATCH (u) WHERE any(label IN labels(u) WHERE label IN user_labels) AND toStringOrNull(u[dataset.user_id]) IN ids
    AND (dataset.attached OR u.generation = dataset.generation)
  RETURN u ORDER BY toString(u[dataset.user_id]) IN result.query DESC
  LIMIT 300
} END AS members
WITH *, COLLECT {
  UNWIND members AS a
  MATCH (a)-[f]->(b) WHERE b IN members AND a <> b
    AND (type(f) IN types OR dataset.friend_pattern CONTAINS type(f))
  RETURN f
} AS direct
WITH *, COLLECT {
  // Plain Cypher cannot run a stored pattern, so this draws what members share by the types that it names.
  UNWIND CASE WHEN dataset.friend_pattern IS NULL THEN [] ELSE members END AS a
  MATCH tie = (a)-[f]-(middle:!MacResultPart)
  WHERE dataset.friend_pattern CONTAINS type(f) AND NOT middle IN members
  WITH middle, collect(tie) AS ties, count(DISTINCT a) AS sharing WHERE sharing > 1
  WITH ties ORDER BY sharing DESC LIMIT 100
  UNWIND ties AS tie
  RETURN tie
} AS shared
RETURN result.name AS result, members, direct + shared AS friendships,
  coalesce(size(members) + ' of ' + coalesce(nullIf(result.member_count, 0), community.size) + ' members',
           result.reason, 'No partition is stored.')
    + CASE WHEN partition.proved = false THEN ', not proved best' ELSE '' END
    + CASE WHEN dataset.friend_pattern IS NULL OR members = [] THEN '' ELSE
      '. Friends are by a pattern: this draws what members share by its types, whatever else it asks.' END AS note
