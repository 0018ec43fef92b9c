// Points a dataset at its new index.
MATCH (dataset:MacDataset {name: $name})
SET dataset.index = $index
