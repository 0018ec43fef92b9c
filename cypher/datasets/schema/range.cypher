// Finds nodes by the value or the start of properties.
CREATE INDEX <name> IF NOT EXISTS FOR (n:<label>) ON (<properties n>)
