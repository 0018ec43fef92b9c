// How many nodes have the junctions' label, and relationships a type of road. Neo4j keeps both counts.
CALL () { MATCH (:<junction_label>) RETURN count(*) AS junctions }
CALL () { MATCH ()-[:<road_type>]->() RETURN count(*) AS roads }
RETURN [junctions, roads]
