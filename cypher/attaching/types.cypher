// The types in a sample of the relationships between two labels, but for ours, the commonest first.
MATCH (:<one>)-[r]-(:<other>)
WITH r LIMIT 100000
WITH type(r) AS type, count(*) AS uses
WHERE NOT type STARTS WITH 'MAC_'
WITH type ORDER BY uses DESC, type
RETURN collect(type)
