// A dataset whose users or junctions are known by this label.
MATCH (dataset:MacDataset)
WHERE $label IN [dataset.user_label, dataset.junction_label]
RETURN dataset.name
LIMIT 1
