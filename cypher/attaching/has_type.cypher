// Whether a type of relationship joins two labels.
RETURN EXISTS { (:<one>)-[:<type>]-(:<other>) }
