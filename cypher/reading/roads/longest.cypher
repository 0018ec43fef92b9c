// The longest of the roads that have two points, as columns. Bends are measured as if on a plane, with $unit for
// each step of a coordinate: on the Earth that is too long, which is safe, and it is quick.
MATCH (a)-[road:<road_type>]->(b)
WHERE <junction a>
WITH a, a.<location_property> AS start, b.<location_property> AS stop, road.<bends> AS bends
WITH a, start, CASE
  WHEN bends IS NULL THEN point.distance(start, stop)
  WHEN point.distance(start, stop) IS NULL THEN null
  WHEN NOT (bends IS :: LIST<FLOAT NOT NULL> OR bends IS :: LIST<INTEGER NOT NULL>) OR size(bends) < 2
    THEN point.distance(start, stop)
  ELSE $unit * reduce(
    sum = sqrt((bends[0] - start.x) ^ 2 + (bends[1] - start.y) ^ 2)
        + sqrt((bends[size(bends) / 2 * 2 - 2] - stop.x) ^ 2 + (bends[size(bends) / 2 * 2 - 1] - stop.y) ^ 2),
    i IN range(0, size(bends) - 4, 2) | sum + sqrt((bends[i + 2] - bends[i]) ^ 2 + (bends[i + 3] - bends[i + 1]) ^ 2))
END AS length
WHERE length IS NOT NULL
WITH a, start, length ORDER BY length DESC LIMIT $limit
RETURN collect(id(a)) AS starts, collect(start.x) AS x, collect(start.y) AS y, collect(length) AS lengths
