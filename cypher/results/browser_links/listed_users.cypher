// Users by id, for a community that a result has no links to. It still draws after the dataset is loaded anew.
MATCH (d:MacDataset{name:$mac_dataset}), (u:<user_label>)
WHERE <indexed u> AND u.<user_id> IN $ids AND (d.attached OR u.generation = d.generation)
RETURN u ORDER BY u.name
