// Finds nodes near a point.
CREATE POINT INDEX <name> IF NOT EXISTS FOR (n:<label>) ON (<properties n>)
