// Locks a request and moves the end of its lease, if the claim still stands. Every write of a worker starts with this.
MATCH (request:MacRequest)
WHERE elementId(request) = $id
SET request.lock = true
REMOVE request.lock
WITH request
WHERE request.claim = $claim AND request.status = 'running'
SET request.lease = datetime.realtime() + duration({seconds: $seconds})
RETURN true
