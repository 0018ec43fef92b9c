// Creates a batch of users or junctions from parallel lists, and returns their node ids in order.
UNWIND range(0, size($ids) - 1) AS i
CREATE (n:<label> {
  dataset: $mac_dataset, generation: $mac_generation, <key>: $ids[i],
  <location_property>: CASE WHEN $x[i] IS NOT NULL THEN point({x: $x[i], y: $y[i], crs: $crs}) END
  <columns i>
})
RETURN collect(id(n))
