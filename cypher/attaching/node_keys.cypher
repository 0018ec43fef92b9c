// The properties of a sample of a label's nodes: how many ids each could give, whether it holds points,
// and the largest size of its numbers.
MATCH (n:<label>)
WITH n LIMIT 1000
UNWIND keys(n) AS key
WITH key, n[key] AS value
RETURN key, count(DISTINCT CASE WHEN value IS :: STRING | INTEGER THEN value END) AS ids,
       max(value IS :: POINT) AS point, max(CASE WHEN value IS :: INTEGER | FLOAT THEN abs(toFloat(value)) END) AS largest
ORDER BY key
