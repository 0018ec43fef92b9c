"""What a dataset is: a mapping of labels, types and properties, and the indexes that it relies on."""
