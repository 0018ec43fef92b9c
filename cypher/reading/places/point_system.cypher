// The coordinate system of the users' points, if any has one.
MATCH (user)
WHERE <user user> AND <user_filter>
WITH {point: <location>}.point AS location
WHERE location IS :: POINT NOT NULL
RETURN location.crs AS crs
LIMIT 1
