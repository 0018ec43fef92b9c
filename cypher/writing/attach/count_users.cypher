// How many nodes have the users' label, with an id or without.
MATCH (u:<user_label>)
RETURN count(u) AS nodes
