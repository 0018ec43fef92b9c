// Some of the junctions in a box.
MATCH (j:<junction_label>)
WHERE point.withinBBox(j.<location_property>, point($low), point($high)) AND <junction j>
WITH j LIMIT $limit
RETURN collect(id(j)) AS nodes
