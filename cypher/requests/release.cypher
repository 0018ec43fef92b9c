// Gives a held request back, with the reason. A try that a shutdown cut short is not counted.
MATCH (request:MacRequest)
WHERE elementId(request) = $id
SET request.message = $message, request.tries = request.tries - CASE WHEN $counts THEN 0 ELSE 1 END
REMOVE request.claim
