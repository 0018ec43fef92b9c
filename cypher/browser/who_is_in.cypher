// Who is always in
// And who depends on the weights.
// A share is the part of the allowed weights at which the user is in the best community.
WITH null AS name // a result's name in quotes, or null for the newest
MATCH (result:MacResult), (dataset:MacDataset {name: result.dataset})
WHERE name IS NULL OR result.name = name
WITH result, dataset ORDER BY result.created DESC LIMIT 1
MATCH (result)-[candidate:MAC_CANDIDATE]->(u)
RETURN toString(u[dataset.user_id]) AS user,
  CASE WHEN candidate.share < result.coverage THEN 'depends on the weights'
       WHEN result.complete THEN 'always in'
       ELSE 'in wherever the search is settled' END AS verdict,
  candidate.share AS share
ORDER BY share DESC, user
