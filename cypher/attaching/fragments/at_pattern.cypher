// A row if the pattern places any user.
MATCH (user:<user_label>)
CALL (user) { MATCH <at_pattern> RETURN junction }
WITH junction WHERE <junction junction>
RETURN true
LIMIT 1
