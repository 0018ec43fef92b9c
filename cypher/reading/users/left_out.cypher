// A node with one of these ids that may be meant for a loaded dataset: no other one has claimed it.
MATCH (n:<label>)
WHERE n.<key> IN $values
  AND (n.dataset = $mac_dataset OR n.generation = $mac_generation
       OR NOT EXISTS { (other:MacDataset) WHERE other.name = n.dataset OR other.generation = n.generation })
RETURN n.dataset AS dataset, n.generation AS generation
ORDER BY coalesce(n.dataset = $mac_dataset, false) DESC
LIMIT 1
