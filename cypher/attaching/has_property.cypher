// Whether any node with a label has a property that can serve as an id.
RETURN EXISTS { (n:<label>) WHERE toStringOrNull(n.<property>) IS NOT NULL }
