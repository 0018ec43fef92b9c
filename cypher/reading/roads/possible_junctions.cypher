// A dataset's junctions and how many roads each has, as columns. Those of no dataset come too: they may yet be given this one's generation.
MATCH (j:<junction_label>)
WHERE <junction j> OR j.generation IS NULL
RETURN collect(id(j)) AS nodes, collect(COUNT { (j)-[:<road_type>]-() }) AS roads
