// Rank 1 of the largest partition, short enough for a link. Browser adds the friendships by itself.
MATCH (:MacResult{name:$name})-->({number:1})-[{rank:1}]->()-[:MAC_HAS*]->(u:!MacResultPart)
RETURN u
