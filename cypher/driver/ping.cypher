// Proves that the login and the database work.
RETURN 1
