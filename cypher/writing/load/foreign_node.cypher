// Whether a label holds a node that mac-neo did not write.
RETURN EXISTS { (n:<label>) WHERE NOT coalesce(n.generation STARTS WITH $prefix, false) }
