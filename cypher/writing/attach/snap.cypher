// Places a batch of users. Node ids can be reused, so both ends must still be those that were read.
UNWIND range(0, size($users) - 1) AS i
MATCH (u) WHERE id(u) = $users[i]
MATCH (j) WHERE id(j) = $junctions[i]
WITH u, j, i, j.<location_property> AS there
WHERE <user u> AND <junction j> AND toStringOrNull(u.<user_id>) = $ids[i] AND [there.x, there.y] = $points[i]
CREATE (u)-[:MAC_AT {generation: $mac_generation, fraction: $fractions[i]}]->(j)
