// Rank 1 of the leading partition, short enough for a link. Browser adds the friendships by itself.
MATCH (r:MacResult{name:$name})-->({number:coalesce(r.leading,1)})-[{rank:1}]->()-[:MAC_HAS*]->(u:!MacResultPart)
RETURN u
