// The users whose computed points are in some boxes, each given as west, south, east and north.
MATCH (user)
WHERE <user user> AND <user_filter>
WITH id(user) AS node, {point: <location>}.point AS location
WHERE CASE WHEN location IS :: POINT NOT NULL
           THEN any(box IN $boxes WHERE box[0] <= location.x <= box[2] AND box[1] <= location.y <= box[3]) END
RETURN collect(node) AS nodes
