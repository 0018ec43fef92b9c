// The names of the loaded datasets that have nodes with a label.
MATCH (n:<label>)
WHERE n.generation STARTS WITH $prefix
WITH DISTINCT n.generation AS generation
MATCH (dataset:MacDataset {generation: generation})
WITH dataset ORDER BY dataset.name
RETURN collect(dataset.name)
