// Places a batch of users. Node ids can be reused, so both ends must still lie where they were read.
UNWIND range(0, size($users) - 1) AS i
MATCH (u) WHERE id(u) = $users[i]
MATCH (j) WHERE id(j) = $junctions[i]
WITH u, j, i, u.<location_property> AS here, j.<location_property> AS there
WHERE <user u> AND <junction j> AND [here.x, here.y, there.x, there.y] = $points[i]
CREATE (u)-[:MAC_AT {generation: $mac_generation, fraction: $fractions[i]}]->(j)
