// The properties of a sample of a label's nodes, and whether each holds points.
MATCH (n:<label>)
WITH n LIMIT 1000
UNWIND keys(n) AS key
RETURN key, max(n[key] IS :: POINT) AS point
