// The attached datasets, with the labels that each reads.
MATCH (dataset:MacDataset {attached: true})
RETURN dataset.name AS name,
       [dataset.user_label] + coalesce(dataset.other_user_labels, [])
       + CASE WHEN dataset.has_roads THEN [dataset.junction_label] ELSE [] END AS labels
ORDER BY name
