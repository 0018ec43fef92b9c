// Those of these users who pass the dataset's filter and every test. A test lists the signs that it accepts,
// of a user's value less the wanted one. A value that is missing, or of another kind, has no sign.
UNWIND $nodes AS node
MATCH (user) WHERE id(user) = node
WITH user
WITH user WHERE <user_filter>
WITH user, <values> AS values
WHERE all(i IN range(0, size($wanted) - 1) WHERE any(value IN [values[i]] WHERE
  CASE WHEN $wanted[i] IS :: STRING
       THEN CASE WHEN value = $wanted[i] THEN 0 WHEN value IS :: STRING NOT NULL THEN 1 END
       ELSE head([number IN [<number>] |
         CASE WHEN number < $wanted[i] THEN -1 WHEN number = $wanted[i] THEN 0 WHEN number > $wanted[i] THEN 1 END])
  END IN $signs[i]))
RETURN collect(id(user)) AS nodes
