// Why a user is near
// The cheapest route on today's roads from a user to each query user, or the straight line.
// Null takes one of the members.
WITH null AS name, // a result's name in quotes, or null for the newest
     null AS user // an id in quotes
MATCH (result:MacResult), (dataset:MacDataset {name: result.dataset})
WHERE name IS NULL OR result.name = name
WITH result, dataset, coalesce(user, result.ids[-1], CASE result.coverage WHEN 0 THEN result.query[0] END) AS user
ORDER BY result.created DESC LIMIT 1
WITH result, dataset, user, head(COLLECT {
  MATCH (result)-[candidate:MAC_CANDIDATE]->(v) WHERE user IS NULL OR toString(v[dataset.user_id]) = toString(user)
  RETURN v ORDER BY toString(v[dataset.user_id]) IN result.query, candidate.share DESC
}) AS member
// Anybody else takes a scan, as a label that comes from the mapping cannot use an index.
UNWIND CASE WHEN member IS NOT NULL THEN [member] ELSE COLLECT {
  MATCH (v) WHERE any(label IN labels(v) WHERE label IN [dataset.user_label] + coalesce(dataset.other_user_labels, []))
    AND toStringOrNull(v[dataset.user_id]) = toString(user)
    AND (dataset.attached OR v.generation = dataset.generation)
  RETURN v LIMIT 1
} END AS u
// Where everybody stands: the cost to the junction at each end of their road.
WITH result, dataset, u, CASE WHEN dataset.geographic THEN 6371008.8 / 6378140 ELSE 1.0 END AS metres,
  [dataset.road_type] + coalesce(dataset.other_road_types, []) AS road_types,
  CASE WHEN result.links = false THEN 'follow a result that was saved without links'
       WHEN result.near IS NOT NULL OR result.near_junction IS NOT NULL THEN 'measure to a meeting place'
       WHEN result.around IS NOT NULL THEN 'measure to those whom a question is around'
       WHEN dataset.one_way THEN 'follow one-way roads'
       WHEN dataset.location IS NOT NULL OR dataset.at_pattern IS NOT NULL
         THEN 'run the Cypher that places these users' END AS cannot
CALL (result, dataset, u, metres, road_types) {
  UNWIND [u] + [(result)-[:MAC_QUERY]->(q) | q] AS who
  WITH who, [(who)-[at]-(j) WHERE type(at) = dataset.at_type | {at: at, junction: j}] AS own,
       [(who)-[at:MAC_AT]-(j) WHERE at.generation = dataset.generation | {at: at, junction: j}] AS snapped
  WITH who, [link IN CASE own WHEN [] THEN snapped ELSE own END
             WHERE dataset.junction_label IN labels(link.junction)] AS links
  WITH who, links, links[0].junction AS a, links[-1].junction AS b
  WITH who, links, CASE WHEN a = b THEN 0.0 ELSE head(COLLECT {
    MATCH (a)-[road]-(b) WHERE type(road) IN road_types
    RETURN CASE WHEN dataset.measured
      THEN metres * point.distance(a[dataset.location_property], b[dataset.location_property])
      ELSE toFloatOrNull(road[dataset.cost_property]) END AS cost ORDER BY cost
  }) END AS whole
  RETURN collect({who: who, ends: [link IN links WHERE whole IS NOT NULL OR link.at.fraction = 0 |
    {junction: link.junction, cost: coalesce(whole, 0) * coalesce(link.at.fraction, 0), route: [link.at]}]}) AS places
}
WITH *, CASE WHEN cannot IS NULL THEN result.t * (1 + 1e-9) END AS limit, places[0].ends AS starts,
     reduce(all = [], place IN places[1..] | all + [e IN place.ends | e.junction]) AS goals
// Dijkstra's algorithm: settle the cheapest open junction, and open the roads that did not lead to it.
WITH *, reduce(search = {open: starts, found: [], left: goals}, step IN range(1, 20000) |
  CASE WHEN search.open = [] OR search.left = [] OR limit IS NULL THEN search ELSE
  head([best IN [reduce(low = search.open[0], e IN search.open | CASE WHEN e.cost < low.cost THEN e ELSE low END)] |
  head([here IN [best.junction] |
  head([came IN [[e IN search.open WHERE e.junction = here | e.route[0]]] | {
    open: [e IN search.open + [(here)-[road]-(there)
             WHERE type(road) IN road_types AND dataset.junction_label IN labels(there) AND NOT road IN came |
             {junction: there, route: [road] + best.route, cost: best.cost + CASE WHEN dataset.measured
               THEN metres * point.distance(here[dataset.location_property], there[dataset.location_property])
               ELSE toFloatOrNull(road[dataset.cost_property]) END}]
           WHERE e.junction <> here AND e.cost <= limit],
    found: CASE WHEN here IN search.left THEN search.found + [best] ELSE search.found END,
    left: [goal IN search.left WHERE goal <> here]
  }])])]) END) AS search
UNWIND CASE size(places) WHEN 1 THEN [null] ELSE places[1..] END AS place
WITH result, dataset, u, cannot, place.who AS q, search, head(COLLECT {
  CALL (place, search, starts, u, dataset, metres) {
    UNWIND place.ends AS last
    UNWIND [e IN search.found WHERE e.junction = last.junction] AS way
    RETURN way.cost + last.cost AS cost, reverse(last.route + way.route) AS route
    UNION ALL
    // Two users on one road walk along it.
    UNWIND [e IN place.ends WHERE e.junction = starts[0].junction] AS last
    WITH last WHERE size(starts) = 2 AND starts[1].junction IN [e IN place.ends | e.junction]
    RETURN abs(last.cost - starts[0].cost) AS cost, starts[0].route + last.route AS route
    UNION ALL
    WITH place.who AS q WHERE NOT dataset.has_roads
    WITH u[dataset.location_property] AS a, q[dataset.location_property] AS b
    WHERE a IS :: POINT AND b IS :: POINT
    RETURN metres * point.distance(a, b) AS cost, [] AS route
  }
  WITH cost, route WHERE cost <= limit
  RETURN {cost: cost, route: route} ORDER BY cost
}) AS best
RETURN toString(u[dataset.user_id]) AS user, toString(q[dataset.user_id]) AS query_user,
  best.cost AS cost, result.t AS t,
  CASE WHEN result.t IS NULL THEN 'The search had no t, so everybody is near.'
       WHEN cannot IS NOT NULL THEN 'This cannot ' + cannot + '. `mac-neo core` lists who is near.'
       WHEN NOT dataset.has_roads
         THEN CASE WHEN best IS NULL THEN 'Farther than t, or with no point.' ELSE 'Within t, in a straight line.' END
       WHEN best IS NOT NULL THEN 'Within t.'
       WHEN search.open <> [] AND search.left <> [] THEN 'Not among the 20,000 nearest junctions, where this stops.'
       ELSE 'Farther than t, or not on the roads.' END AS note,
  best.route AS route, [r IN best.route | startNode(r)] + [r IN best.route | endNode(r)] AS stops, result.unit AS unit
ORDER BY query_user
