// List the requests
// A request that stays "waiting" has no service: start `mac-neo serve`.
MATCH (request:MacRequest)
OPTIONAL MATCH (request)-[:MAC_ANSWER]->(result:MacResult)
OPTIONAL MATCH (dataset:MacDataset {name: result.dataset})
RETURN request.name AS name,
       coalesce(request.status, 'waiting') AS status,
       request.message AS message,
       result.name AS `stored as`,
       COLLECT {
         MATCH (result)-[candidate:MAC_CANDIDATE]->(user) WHERE candidate.share >= result.coverage
         RETURN toString(user[dataset.user_id]) LIMIT 50
       } + [i IN range(0, size(coalesce(result.ids, [])[..50]) - 1)
            WHERE result.shares[i] >= result.coverage | result.ids[i]] AS `always in`
ORDER BY request.started DESC
LIMIT 100
