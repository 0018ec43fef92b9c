// Where a result links to exactly these users: by MAC_MEMBER, and as a rank of a stored partition.
MATCH (result:MacResult {name: $name})
RETURN COUNT { (result)-[:MAC_MEMBER]->() } = size($ids)
    AND NOT EXISTS { (result)-[:MAC_MEMBER]->(u) WHERE NOT toString(u.<user_id>) IN $ids } AS leads,
  head(COLLECT {
    MATCH (result)-[:MAC_PARTITION|MAC_UNPROVED]->(partition)-[ranked:MAC_RANK]->(community {size: size($ids)})
    WHERE COUNT { (community)-[:MAC_HAS*]->(u:!MacResultPart) WHERE toString(u.<user_id>) IN $ids } = size($ids)
    RETURN {number: partition.number, rank: ranked.rank} LIMIT 1
  }) AS stored
