// A coordinate system of the users' computed points, having computed them all.
MATCH (user:<user_label>)
WHERE <user_filter>
WITH {point: <location>}.point AS location
RETURN max(CASE WHEN location IS :: POINT THEN location.crs END)
