// List the results
MATCH (result:MacResult)
RETURN result.name AS name, result.dataset AS dataset, result.query AS query, result.k AS k, result.t AS t,
       result.unit AS unit, result.distance AS distance, result.size AS size,
       result.attributes AS attributes, result.users AS core, result.partition_count AS partitions,
       result.coverage AS coverage, result.stored_share AS stored_share, result.extras AS extras,
       toString(result.created) AS created, coalesce(result.tags, []) AS tags,
       result.refresh_error AS refresh_error
ORDER BY result.created DESC
