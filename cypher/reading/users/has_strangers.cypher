// A row if one of these users has a friend who has a user's label, and yet is no user of the dataset.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
MATCH (u)-[:<friend_type>]-(friend)
WITH DISTINCT friend
WHERE friend:<user_label> AND NOT coalesce(<user friend> AND friend.<user_id> IS NOT NULL, false)
RETURN true
LIMIT 1
