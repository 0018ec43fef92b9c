// Makes a dataset invisible. Its nodes are deleted afterwards.
MATCH (dataset:MacDataset {name: $name})
DETACH DELETE dataset
