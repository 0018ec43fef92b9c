// Points a dataset's name at a new generation.
MATCH (dataset:MacDataset {name: $name})
SET dataset = $properties, dataset.created = datetime()
