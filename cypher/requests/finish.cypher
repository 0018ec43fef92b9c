// Ends a held request, and links it to its result if it has one.
// Any `warnings` that it has by now are its own. The copy in `mac_warnings` tells the next claim whose they are.
MATCH (request:MacRequest)
WHERE elementId(request) = $id
SET request.status = $status, request.message = $message, request.result = $result,
    request.warnings = coalesce(request.warnings, $warnings), request.mac_warnings = $warnings,
    request.finished = datetime.realtime()
REMOVE request.claim, request.lease
WITH request
MATCH (result:MacResult {name: $result})
CREATE (request)-[:MAC_ANSWER]->(result)
