// Planned only: it takes a pattern with no further clause, which names both ends.
MATCH <friend_pattern>
WITH user, friend
RETURN id(user), id(friend), EXISTS { <friend_pattern> }
