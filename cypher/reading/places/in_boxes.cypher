// The nodes with a label whose points are in some boxes, by the point index if there is one.
UNWIND $boxes AS box
WITH point(box.low) AS low, point(box.high) AS high
MATCH (n:<label>)
WHERE point.withinBBox(n.<location_property>, low, high)
RETURN collect(id(n)) AS nodes
