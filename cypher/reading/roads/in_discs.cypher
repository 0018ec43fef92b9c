// The junctions within a straight distance of some others, a row a disc, by the point index.
// It is only a guess, so it need not leave out those of other datasets.
UNWIND $discs AS disc
CALL (disc) {
  MATCH (start) WHERE id(start) = disc.node
  WITH start.<location_property> AS centre, disc.radius AS radius
  MATCH (j:<junction_label>)
  USING POINT INDEX j:<junction_label>(<location_property>)
  WHERE point.distance(j.<location_property>, centre) <= radius
  RETURN collect(id(j)) AS nodes
}
RETURN nodes
