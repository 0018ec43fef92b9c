// Those of these users who pass the dataset's filter and meet every need, with their values. A need is met in
// one of its ways: a property holds one of some texts, or a number in a range. See reading/needs.py.
UNWIND $nodes AS node
MATCH (user) WHERE id(user) = node
WITH user
WITH user WHERE <user_filter>
WITH user, <values> AS values
WHERE all(ways IN $needs WHERE any(way IN ways WHERE any(value IN [values[way.column]] WHERE
  CASE WHEN value IS :: STRING THEN value IN way.texts
       WHEN value IS :: LIST<ANY> THEN any(item IN value WHERE item IN way.texts)
       ELSE any(number IN [<number>] WHERE way.low <= number <= way.high) END)))
RETURN collect(id(user)) AS nodes, collect([value IN values | <readable>]) AS values
