// The coordinate system of the points in a property, if it holds any.
MATCH (n:<label>)
WITH n.<property> AS location
WHERE location IS :: POINT NOT NULL
RETURN location.crs
LIMIT 1
