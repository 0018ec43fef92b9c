// A dataset's mapping, read under a lock that lasts until the transaction ends.
MATCH (dataset:MacDataset {name: $name})
SET dataset.lock = true
REMOVE dataset.lock
WITH dataset
WHERE dataset.name = $name
RETURN properties(dataset)
