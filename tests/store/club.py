"""A team's graph with no friendships: people meet at events, and live at addresses or at coordinates."""

import re
from datetime import date, timedelta
from itertools import permutations

import networkx as nx
import numpy as np

MET = "(user)-[:WENT]->(:Event)<-[:WENT]-(friend)"
_LABELS = "Member|Guest|Event|Address|Corner"


class Club:
    def __init__(self, cypher, suffix):
        self._cypher, self._suffix = cypher, suffix
        random = np.random.default_rng(0)
        self.people = {
            str(no): {
                "no": no,
                "name": f"Name {no}",
                "age": int(random.integers(10, 60)),
                "city": ["Leeds", "York", None][no % 3],
                "active": bool(no % 5),
                "joined": date(2020, 1, 1) + timedelta(no),
                "lat": random.uniform(53.7, 53.9),
                "lon": random.uniform(-1.7, -1.4),
            }
            for no in range(90)
        }
        self.events = [random.choice(90, random.integers(3, 8), replace=False).tolist() for _ in range(45)]
        self.hosts = random.integers(90, size=45).tolist()
        self.ties = {kind: random.integers(90, size=(130, 2)).tolist() for kind in ("KNOWS", "LIKES")}
        people = list(self.people.values())
        self.run("UNWIND $all AS held CREATE (p:Member) SET p = held", all=people[:70])
        self.run("UNWIND $all AS held CREATE (p:Guest) SET p = held", all=people[70:])
        self.run(
            "UNWIND range(0, 44) AS i MATCH (host:Member|Guest {no: $hosts[i]}) "
            "CREATE (host)-[:HOSTED]->(e:Event {title: 'Event ' + i, year: 2000 + i}) "
            "WITH i, e MATCH (p:Member|Guest) WHERE p.no IN $events[i] CREATE (p)-[:WENT]->(e)",
            events=self.events,
            hosts=self.hosts,
        )
        for kind, pairs in self.ties.items():
            self.run(
                "UNWIND $pairs AS pair MATCH (a:Member|Guest {no: pair[0]}), (b:Member|Guest {no: pair[1]}) "
                f"CREATE (a)-[:{kind}]->(b)",
                pairs=pairs,
            )
        self.flags = {"user_label": [self.own("Member"), self.own("Guest")], "user_id": "no"}

    def own(self, text):
        """The text with this graph's own labels."""
        return re.sub(rf"\b({_LABELS})\b(?! ')", rf"\1_{self._suffix}", text)

    def run(self, text, **values):
        return self._cypher(self.own(text), **values)

    def met(self, events=slice(None)):
        return [pair for event in self.events[events] for pair in permutations(event, 2)]

    def remove(self):
        self.run(f"MATCH (n:{_LABELS}) DETACH DELETE n")


def core_of(pairs, query, k, kept=None):
    """The component of the k-core that holds the query, by NetworkX, as ids and friendships."""
    graph = nx.Graph((str(a), str(b)) for a, b in pairs if a != b)
    core = nx.k_core(graph if kept is None else graph.subgraph(kept), k)
    members = nx.node_connected_component(core, query[0]) if query[0] in core else set()
    members = members if members >= set(query) else set()
    return members, {frozenset(edge) for edge in core.subgraph(members).edges}


def metres(one, other):
    """The haversine distance between two pairs of latitude and longitude."""
    (a, b), (c, d) = np.radians(one), np.radians(other)
    half = np.sin((c - a) / 2) ** 2 + np.cos(a) * np.cos(c) * np.sin((d - b) / 2) ** 2
    return 2 * 6_371_008.8 * np.arcsin(np.sqrt(half))
