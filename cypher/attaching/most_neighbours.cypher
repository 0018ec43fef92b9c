// The most relationships of a type that one node with a label has. Its neighbours' labels are left unread.
MATCH (middle:<label>)
RETURN max(COUNT { (middle)-[:<type>]-() })
