// Lets only one of two writers take a name.
CREATE CONSTRAINT <name> IF NOT EXISTS FOR (n:<label>) REQUIRE (<properties n>) IS UNIQUE
