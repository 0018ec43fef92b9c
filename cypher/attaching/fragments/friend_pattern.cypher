// A row if the pattern joins any two users.
MATCH (user:<user_label>)
CALL (user) { MATCH <friend_pattern> RETURN friend }
WITH user, friend WHERE friend <> user AND <user friend>
RETURN true
LIMIT 1
