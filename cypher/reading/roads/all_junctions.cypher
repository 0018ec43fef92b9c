// All the junctions of a dataset.
MATCH (j)
WHERE <junction j>
RETURN collect(id(j)) AS nodes
