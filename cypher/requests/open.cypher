// The requests that wait, and those whose worker has let its lease end. It only reads, so an idle service commits nothing.
MATCH (request:MacRequest)
WHERE CASE
  WHEN request.status IN ['done', 'failed'] THEN false
  WHEN request.status = 'running' THEN NOT coalesce(request.lease > datetime.realtime(), false)
  ELSE true
END
RETURN elementId(request) AS id
LIMIT $limit
