// Locks a dataset's node, making it if need be, and returns what it held.
MERGE (dataset:MacDataset {name: $name})
SET dataset.lock = true
REMOVE dataset.lock
RETURN properties(dataset)
