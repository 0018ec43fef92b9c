// Makes results invisible. Their parts are deleted afterwards.
MATCH (result:MacResult)
WHERE result.owner IN $owners
REMOVE result:MacResult
SET result:MacDeletedResult
