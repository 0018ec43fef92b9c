"""A graph with everything that teams' graphs have: odd names, mixed types, repeats and gaps."""

import os
import re

_GRAPH = """
CREATE (s0:Stop {n: 0, at: point({longitude: 0, latitude: 0})}),
       (s1:Stop {n: 1, at: point({longitude: 0.01, latitude: 0})}),
       (s2:Stop {n: 2, at: point({longitude: 0.02, latitude: 0})}),
       (s3:Stop {n: 3, at: 'unknown'}),
       (s0)-[:WAY {`km/h`: 5}]->(s1), (s0)-[:WAY {`km/h`: 3}]->(s1), (s1)-[:WAY {`km/h`: 4.0}]->(s0),
       (s2)-[:WAY {`km/h`: '2.5'}]->(s1), (s2)-[:WAY]->(s3), (s1)-[:WAY {`km/h`: 0}]->(s1),
       (a:Person {`the id`: 1, score: 1, active: true}), (b:Person {`the id`: 2, score: 2.5, active: false}),
       (c:Person {`the id`: 3, score: 'high', active: true}), (d:Person {`the id`: 120, score: 0.0 / 0.0}),
       (e:Person {`the id`: 12, at: point({longitude: 0.0025, latitude: 0.001})}),
       (f:Person {`the id`: '007'}), (nameless:Person {generation: 'Z', dataset: 'theirs'}),
       (a)-[:HOME]->(s0), (b)-[:HOME]->(s1), (b)-[:HOME]->(s1), (c)<-[:HOME]-(s2), (d)-[:HOME]->(s3),
       (a)-[:KNOWS]->(b), (b)-[:KNOWS]->(a), (a)-[:KNOWS]->(c), (a)-[:KNOWS]->(d), (b)-[:KNOWS]->(c),
       (b)-[:KNOWS]->(d), (c)-[:KNOWS]->(d), (e)-[:KNOWS]->(a), (e)-[:KNOWS]->(a), (a)-[:KNOWS]->(e),
       (e)-[:KNOWS]->(e), (e)-[:KNOWS]->(b), (e)-[:KNOWS]->(nameless), (e)-[:KNOWS]->(s0), (f)-[:KNOWS]->(a)
"""


class TeamGraph:
    def __init__(self, cypher):
        self._cypher = cypher
        self._labels = {plain: f"{plain} `<user_id>' {os.getpid()}" for plain in ("Person", "Stop")}
        self.flags = {
            "user_label": self._labels["Person"],
            "user_id": "the id",
            "friend_type": "KNOWS",
            "junction_label": self._labels["Stop"],
            "road_type": "WAY",
            "cost_property": "km/h",
            "at_type": "HOME",
            "location_property": "at",
        }
        self.run(_GRAPH)

    def run(self, text):
        """Run Cypher in which Person and Stop stand for this graph's labels."""
        return self._cypher(re.sub("Person|Stop", lambda plain: _quoted(self._labels[plain[0]]), text))

    def snapshot(self):
        """Every node, and every relationship that touches one, with all labels and properties."""
        rows = self.run(
            "MATCH (n:Person|Stop) OPTIONAL MATCH (n)-[r]-() "
            "RETURN elementId(n), labels(n), properties(n), elementId(r), type(r), properties(r)"
        )
        return sorted(map(repr, rows))

    def indexes(self):
        listed = self._cypher("SHOW INDEXES YIELD name, labelsOrTypes")
        return [name for name, labels in listed if set(labels or ()) & set(self._labels.values())]

    def remove(self):
        self.run("MATCH (n:Person|Stop) DETACH DELETE n")
        for name in self.indexes():
            self._cypher(f"DROP INDEX {_quoted(name)}")


def _quoted(name):
    return "`" + name.replace("`", "``") + "`"
