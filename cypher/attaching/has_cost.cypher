// Whether any road has a cost.
RETURN EXISTS { ()-[r:<type>]->() WHERE toFloatOrNull(r.<property>) IS NOT NULL }
