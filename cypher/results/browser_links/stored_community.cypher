// One rank of one stored partition, proved or not. Results of every release have this path.
MATCH (:MacResult{name:$name})-->(:MacPartition{number:$number})-[{rank:$rank}]->()-[:MAC_HAS*]->(u:!MacResultPart)
RETURN u ORDER BY u.name
