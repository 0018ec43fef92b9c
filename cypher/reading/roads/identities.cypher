// Those of these nodes that are junctions, with their identities, as columns.
UNWIND $nodes AS node
MATCH (junction) WHERE id(junction) = node
WITH junction WHERE <junction junction>
RETURN collect(id(junction)) AS nodes, collect(<identity>) AS identities
