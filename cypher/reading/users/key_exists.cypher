// Whether the database has ever had a property of this name. If not, no user needs to be looked at.
CALL db.propertyKeys() YIELD propertyKey
WHERE propertyKey = $name
RETURN true
