// Whether a label holds a node that a dataset loaded.
RETURN EXISTS { (n:<label>) WHERE n.generation = $mac_generation }
