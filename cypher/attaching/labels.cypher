// The labels in use, but for ours.
CALL db.labels() YIELD label
WITH label WHERE NOT label =~ 'Mac[A-Z].*'
RETURN collect(label)
