// How many nodes have the junctions' label, the sum of their node ids, and how many relationships have a type of
// road. It reads the label's index, and no node.
CALL () { MATCH (junction:<junction_label>) RETURN sum(id(junction)) AS ids }
CALL () { MATCH (:<junction_label>) RETURN count(*) AS junctions }
CALL () { MATCH ()-[:<road_type>]->() RETURN count(*) AS roads }
RETURN [junctions, roads, ids]
