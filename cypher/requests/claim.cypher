// Locks a request, and claims it unless somebody claimed, renewed or finished it since it was seen.
// `warnings` go only if they are those that a service wrote.
MATCH (request:MacRequest)
WHERE elementId(request) = $id
SET request.lock = true
REMOVE request.lock
WITH request, coalesce(request.status = 'running', false) AS abandoned
WHERE NOT coalesce(request.status IN ['done', 'failed'], false)
  AND NOT (abandoned AND coalesce(request.lease > datetime.realtime(), false))
SET request.tries = CASE WHEN abandoned THEN coalesce(toIntegerOrNull(request.tries), 0) + 1 ELSE 1 END,
    request.message = CASE WHEN abandoned THEN request.message END,
    request.warnings = CASE WHEN request.warnings = request.mac_warnings THEN null ELSE request.warnings END,
    request.status = 'running',
    request.claim = $claim,
    request.worker = $worker,
    request.lease = datetime.realtime() + duration({seconds: $seconds}),
    request.started = datetime.realtime()
REMOVE request.finished, request.result, request.mac_warnings
WITH request
OPTIONAL MATCH (request)-[earlier:MAC_ANSWER]->()
DELETE earlier
RETURN DISTINCT properties(request) AS properties
