// Planned only: it takes a pattern with no further clause, which names both ends.
MATCH <at_pattern>
WITH user, junction
RETURN id(user), id(junction), EXISTS { <at_pattern> }
