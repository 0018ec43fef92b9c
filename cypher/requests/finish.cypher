// Ends a held request, and links it to its result if it has one.
MATCH (request:MacRequest)
WHERE elementId(request) = $id
SET request.status = $status, request.message = $message, request.result = $result,
    request.finished = datetime.realtime()
REMOVE request.claim, request.lease
WITH request
MATCH (result:MacResult {name: $result})
CREATE (request)-[:MAC_ANSWER]->(result)
