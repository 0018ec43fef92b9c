// The names of all datasets.
MATCH (dataset:MacDataset)
WITH dataset.name AS name
ORDER BY name
RETURN collect(name)
