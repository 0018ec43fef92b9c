// Whether any node has a label.
RETURN EXISTS { (:<label>) }
