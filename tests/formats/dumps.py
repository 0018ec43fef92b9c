"""A whole database as JSON lines: each node with its id, then each relationship.

To record a new format beside the old ones, which never change: python -m tests.formats.dumps 4
"""

import base64
import json
import sys
import tempfile
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

import neo4j
from neo4j.spatial import CartesianPoint, Point, WGS84Point
from neo4j.time import DateTime

import mac_neo
from mac_neo.local_db import server
from mac_neo.roads import gtree
from mac_neo.store.writing.load import write_network
from tests.store.results.saved import DINNER, EXAMPLE, crowd, unfinished, unproved_groups

FOLDER = Path(__file__).parent
TEAM = {"query": ["1"], "k": 2, "t": 5, "top": 2, "weights": {"wit": (0.1, 0.9), "age": None}}
TEAM |= {"scale": "rank", "invert": ["age"], "where": ["wit >= 0.5*age"]}

TROUPE = {"query": ["Ann"], "k": 2, "t": "1km", "size": (3, 4), "weights": {"wit": None, "plays": None}}
TROUPE |= {"near": [(50.0, 0.002)], "only": ["wit > 1"], "exclude": ["Flo"]}
LOOP = {"query": ["1"], "k": 2, "t": "3min", "near_junction": ["4"], "weights": ["wit"]}
SQUAD = {"k": 2, "size": 3, "weights": ["wit", "age"], "objective": "mean", "role": ["wit < 6", "age > 21"]}
SQUAD |= {"rule": ["sum(age) <= 74", "count(*) <= 1 per called"]}
TRACED = {"around": ["1"], "k": 2, "size": 3, "weights": ["jaccard(digits)", "wit"], "param": {"age": 21}}


@contextmanager
def empty_database(home):
    """The index holds node ids, and only a new database hands them out in a known order."""
    started = server.start(home)
    options = {"auth": (started.username, started.password), "notifications_min_severity": "OFF"}
    try:
        with neo4j.GraphDatabase.driver(started.uri, **options) as driver:
            yield driver
    finally:
        server.stop(home)


def restore(driver, path):
    entries = [json.loads(line, object_hook=_decoded) for line in path.read_text().splitlines()]
    groups = defaultdict(list)
    for entry in entries:
        if "schema" in entry:
            driver.execute_query(entry["schema"])
        else:
            groups[entry.get("type") or tuple(entry["labels"])].append(entry)
    last = max(entry.get("id", 0) for entry in entries)
    made = driver.execute_query("UNWIND range(0, $last) AS i CREATE (n) RETURN id(n)", last=last).records
    assert sorted(node for (node,) in made) == list(range(last + 1))
    for kind, rows in groups.items():
        if isinstance(kind, tuple):
            write = f"MATCH (n) WHERE id(n) = row.id SET n:{':'.join(kind)}, n = row.properties"
        else:
            ends = "MATCH (a) WHERE id(a) = row.start MATCH (b) WHERE id(b) = row.end"
            write = f"{ends} CREATE (a)-[r:{kind}]->(b) SET r = row.properties"
        driver.execute_query(f"UNWIND $rows AS row {write}", rows=rows)
    driver.execute_query("MATCH (n) WHERE labels(n) = [] DELETE n")


def _dump(driver, path):
    queries = [
        "SHOW CONSTRAINTS YIELD createStatement RETURN createStatement AS schema",
        "SHOW INDEXES YIELD type, owningConstraint, createStatement "
        "WHERE type <> 'LOOKUP' AND owningConstraint IS NULL RETURN createStatement AS schema",
        "MATCH (n) RETURN id(n) AS id, labels(n) AS labels, properties(n) AS properties ORDER BY id",
        "MATCH (a)-[r]->(b) "
        "RETURN id(a) AS start, type(r) AS type, id(b) AS end, properties(r) AS properties",
    ]
    rows = [dict(record) for query in queries for record in driver.execute_query(query).records]
    with path.open("x") as file:
        file.writelines(json.dumps(_encoded(row), sort_keys=True) + "\n" for row in rows)


def _encoded(value):
    if isinstance(value, dict):
        return {key: _encoded(item) for key, item in value.items()}
    if isinstance(value, Point):
        return {"$degrees" if isinstance(value, WGS84Point) else "$point": list(value)}
    if isinstance(value, DateTime):
        return {"$time": value.iso_format()}
    return {"$bytes": base64.b64encode(value).decode()} if isinstance(value, bytes | bytearray) else value


def _decoded(value):
    readers = {"$degrees": WGS84Point, "$point": CartesianPoint, "$time": DateTime.from_iso_format}
    readers["$bytes"] = base64.b64decode
    return next((read(value[key]) for key, read in readers.items() if key in value), value)


def _fill(driver):
    """One of everything that is stored. Returns each result's JSON."""
    gtree.LEAF_SIZE = 3
    db = mac_neo.connect(driver)
    db.load("example", **{part: EXAMPLE / f"{part}.csv" for part in ("friends", "users", "roads")})
    driver.execute_query(
        """
        UNWIND range(1, 6) AS i
        CREATE (:Corner {spot: point({longitude: i / 1000.0, latitude: 50}), number: i}),
               (:Person {no: i, wit: [9, 1, 2, 5, 7, 8][i - 1], age: 20 + i,
                         spot: point({longitude: i / 1200.0 + 0.0004, latitude: 50.0001})})
        """
    )
    driver.execute_query("MATCH (a:Person), (b:Person) WHERE a.no < b.no CREATE (a)-[:KNOWS]->(b)")
    driver.execute_query(
        "MATCH (a:Corner), (b:Corner {number: a.number + 1}) CREATE (a)-[:LANE {minutes: 1}]->(b)"
    )
    names = {"user_label": "Person", "user_id": "no", "friend_type": "KNOWS", "junction_label": "Corner"}
    names |= {"road_type": "LANE", "cost_property": "minutes", "location_property": "spot"}
    db.attach("team", **names, snap="road")
    db.save(db.search("example", **DINNER), "dinner")
    db.save(db.search("example", **DINNER), "partly", budget=30)
    db.save(db.search("example", **DINNER | {"k": 6}), "nobody")
    write_network(db.connection, "crowd", crowd())
    db.save(unfinished(db.connection, "crowd"), "unfinished", budget=100)
    db.save(db.dominance("example", **DINNER), "dominance")
    db.save(db.compare("example", **DINNER), "models")
    db.save(db.search("team", **TEAM), "team")
    _fill_format_2(driver, db, names)
    _fill_format_3(db)
    return {result["name"]: db.result(result["name"]).to_dict() for result in db.results()}


def _fill_format_2(driver, db, team):
    groups = {"query": DINNER["query"], "k": 3, "t": 9, "size": (None, 7), "weights": ["x1", "x2", "x3"]}
    db.save(db.search("example", **groups), "groups")
    db.save(db.search("example", **groups), "unlinked", links=False)
    db.save(unproved_groups(db, "example", proved=1), "unproved")
    driver.execute_query(
        """
        CREATE (play:Play), (sketch:Play)
        WITH play, sketch
        MATCH (person:Person)
        SET person.called = ['Ann', 'Bo', 'Cy', 'Di', 'Ed', 'Flo'][person.no - 1]
        CREATE (person)-[:PLAYED]->(play)
        WITH person, sketch WHERE person.no IN [2, 3]
        CREATE (person)-[:PLAYED]->(sketch)
        """
    )
    db.attach(
        "troupe",
        user_label="Person",
        user_id="no",
        name_property="called",
        friend_pattern="(user)-[:PLAYED]->(:Play)<-[:PLAYED]-(friend)",
        attribute={"plays": "COUNT { (user)-[:PLAYED]->() }"},
        user_filter="user.age < 99",
        location="user.spot",
    )
    db.save(db.search("troupe", **TROUPE), "troupe")
    db.attach("loop", **team, snap="junction", one_way=True, junction_id="number", cost_unit="minutes")
    db.save(db.search("loop", **LOOP), "loop")


def _fill_format_3(db):
    db.save(db.search("team", **SQUAD), "squad")
    db.save(db.search("team", **SQUAD), "squad-cut", budget=1)
    db.save(db.search("team", **SQUAD, seconds=0), "squad-unproved")
    db.save(db.search("team", "1", k=2, weights=["wit"], only="wit > 4 OR age < 23"), "tested")
    fragments = {"user_filter": "user.age >= $age", "attribute": {"digits": "[user.wit, user.no]"}}
    db.attach(
        "traced", user_label="Person", user_id="no", friend_type="KNOWS", param={"age": 23}, **fragments
    )
    db.save(db.search("traced", **TRACED), "traced", tag=["cases", "nightly"])
    db.index("loop", fixed_roads=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, empty_database(Path(folder)) as opened:
        answers = _fill(opened)
        _dump(opened, FOLDER / f"format-{sys.argv[1]}.jsonl")
    (FOLDER / f"format-{sys.argv[1]}.answers.json").write_text(json.dumps(answers) + "\n")
