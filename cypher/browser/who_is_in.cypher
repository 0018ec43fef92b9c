// Who is always in
// And who depends on the weights.
// A share is the part of the allowed weights at which the user is in the best community.
WITH null AS name // a result's name in quotes, or null for the newest
MATCH (result:MacResult), (dataset:MacDataset {name: result.dataset})
WHERE name IS NULL OR result.name = name
WITH result, dataset ORDER BY result.created DESC LIMIT 1
CALL (result, dataset) {
  MATCH (result)-[candidate:MAC_CANDIDATE]->(u)
  RETURN toString(u[dataset.user_id]) AS user, candidate.share AS share, u
  UNION ALL
  UNWIND range(0, size(coalesce(result.ids, [])) - 1) AS i // of a result without links
  RETURN result.ids[i] AS user, result.shares[i] AS share, null AS u
  UNION ALL
  MATCH (result)-[:MAC_UNPROVED]->()-[:MAC_RANK]->()-[:MAC_HAS*0..]->(part:MacResultPart)
  UNWIND coalesce(part.ids, [(part)-[:MAC_HAS]->(v:!MacResultPart) | v]) AS member
  WITH DISTINCT member, CASE WHEN member IS :: NODE THEN member END AS u
  RETURN CASE WHEN u IS NULL THEN member ELSE toString(u[dataset.user_id]) END AS user, 0.0 AS share, u
}
WITH result, user, max(share) AS share, max(u[coalesce(dataset.name_property, 'name')]) AS name
RETURN user,
  CASE WHEN share = 0 THEN 'only in groups that are not proved best'
       WHEN share < result.coverage THEN 'depends on the weights'
       WHEN result.complete THEN 'always in'
       ELSE 'in wherever the search is settled' END AS verdict,
  share, nullIf(name, user) AS name
ORDER BY share DESC, user
