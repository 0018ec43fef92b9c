// Whether any of a dataset's results has relationships to users.
RETURN EXISTS { MATCH (result:MacResult) WHERE result.dataset = $dataset AND coalesce(result.links, true) }
