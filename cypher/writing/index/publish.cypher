// Points a dataset at its new index: a G-tree, a copy of fixed roads, or none.
MATCH (dataset:MacDataset {name: $name})
SET dataset.index = $index, dataset.fixed_roads = $fixed_roads, dataset.format = $format
