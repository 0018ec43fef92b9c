// The types in a sample of the relationships between two labels, but for ours.
MATCH (:<one>)-[r]-(:<other>)
WITH r LIMIT 100000
WITH DISTINCT type(r) AS type
WHERE NOT type STARTS WITH 'MAC_'
RETURN collect(type)
