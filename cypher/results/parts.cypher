// Creates a batch of a result's own nodes, and returns their node ids in order.
UNWIND $rows AS row
CREATE (part:<label>:MacResultPart {owner: $owner})
SET part += row
RETURN collect(id(part))
