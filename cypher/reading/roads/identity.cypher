// An expression: what tells `junction` from a later node with the same node id.
// That is its own id, or else its point, or else its neighbours.
coalesce(
  toStringOrNull(junction.<junction_id>),
  toStringOrNull(junction.<location_property>),
  toString(reduce(sum = 0, other IN [(junction)-[:<road_type>]-(next) | id(next)] | sum + other))
)
