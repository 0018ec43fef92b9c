// The leading answer, short enough for a link. Browser adds the friendships by itself.
// It chooses a label's caption by the first node that it draws, so those with a name come first.
MATCH (:MacResult{name:$name})-[:MAC_MEMBER]->(u)
RETURN u ORDER BY u.name
