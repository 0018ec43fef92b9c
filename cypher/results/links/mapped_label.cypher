// A dataset whose users or junctions are known by this label.
MATCH (dataset:MacDataset)
WHERE $label IN [dataset.user_label, dataset.junction_label] + coalesce(dataset.other_user_labels, [])
RETURN dataset.name
LIMIT 1
