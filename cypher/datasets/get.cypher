// A dataset's mapping.
MATCH (dataset:MacDataset {name: $name})
RETURN properties(dataset)
