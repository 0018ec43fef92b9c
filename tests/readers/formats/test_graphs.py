import json
import subprocess
import sys
import zipfile
from datetime import datetime
from decimal import Decimal
from io import BytesIO

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest

from tests.readers.formats.test_dialects import workbook, zipped
from tests.readers.test_cases import CASES
from tests.readers.views import arcs, costs, friendships, values, warned

PATH = ["ada-bo", "bo-zoë"]


def club():
    graph = nx.Graph([("ada", "bo"), ("bo", "zoë")])
    nx.set_node_attributes(graph, {"ada": 1.234, "bo": 2.0, "zoë": 3.0}, "age")
    nx.set_node_attributes(graph, "38,5", "shoe")
    return graph


def written(write):
    write(club(), buffer := BytesIO())
    return buffer.getvalue()


def lines(*records):
    return "\n".join(map(json.dumps, records))


PEOPLE = list(enumerate({"ada": 1.234, "bo": 2, "zoë": 3}.items()))
NODES = [
    {"type": "node", "id": str(at), "labels": ["Person"], "properties": {"id": name, "age": age}}
    for at, (name, age) in PEOPLE
]
RELS = [
    {"type": "relationship", "id": a, "label": "KNOWS", "start": {"id": a}, "end": {"id": b}}
    for a, b in ("01", "12")
]
GRAPHS = {
    "networkx": club(),
    "graphml": written(nx.write_graphml),
    "gml": written(nx.write_gml),
    "gexf": written(nx.write_gexf),
    "gexf 1.3": written(nx.write_gexf).replace(b"www.gexf.net/1.2draft", b"gexf.net/1.3"),
    "node-link": json.dumps(nx.node_link_data(club(), edges="edges")),
    "adjacency": json.dumps(nx.adjacency_data(club())),
    "cytoscape": json.dumps(nx.cytoscape_data(club())),
    "d3": json.dumps(
        {
            "nodes": [{"name": name, "age": age} for _, (name, age) in PEOPLE],
            "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}],
        }
    ),
    "apoc json": lines(*NODES, *RELS),
    "apoc ARRAY_JSON": json.dumps(NODES + RELS),
    "apoc JSON": json.dumps({"nodes": NODES, "rels": RELS}),
    "apoc JSON_ID_AS_KEYS": json.dumps({"nodes": dict(enumerate(NODES)), "rels": dict(enumerate(RELS))}),
    "apoc with types": "_id:id,_labels:label,id,age:double,_start:id,_end:id,_type:label\n"
    "0,:Person,ada,1.234,,,\n1,:Person,bo,2,,,\n2,:Person,zoë,3,,,\n,,,,0,1,KNOWS\n,,,,1,2,KNOWS\n",
    "apoc with films": "_id,_labels,id,age,title,_start,_end,_type,id\n0,:Actor:Person,ada,1.234,,,,,\n"
    "1,:Person,bo,2,,,,,\n2,:Person,zoë,3,,,,,\n3,:Movie,,,Up,,,,\n,,,,,0,1,KNOWS,8\n,,,,,1,2,KNOWS,9\n,,,,,1,3,SAW,7\n",
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_a_whole_graph_gives_users_and_friendships(load, kind):
    network = load(GRAPHS[kind])
    assert friendships(network) == PATH and values(network, "age") == [1.234, 2, 3]


@pytest.mark.parametrize(
    "friends",
    [
        "\n".join(nx.generate_pajek(nx.Graph(club().edges))),
        '*Vertices 3\n1 "ada"\n2 "bo"\n3 "zoë"\n*Arcs\n1 2\n*Edges\n2 3 1.5\n',
        "*vertices 3\n1 ada\n2 bo\n3 zoë\n*Edgeslist\n2 1 3\n",
        'graph [ node [ id 0 label "ada" ] node [ id 1 label "bo" ] node [ id 2 label "zoë" ]\n'
        "edge [ source 0 target 1 ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]",
        '[{"from": "ada", "to": "bo"}, {"from": "bo", "to": "zoë"}]',
        '{"friends": [["ada", "bo"], ["bo", "zoë"]]}',
        '["ada", "bo"]\n["bo", "zoë"]\n',
        '```json\n// pairs\n[["ada", "bo"], ["bo", "zoë"]]\n```\n',
        'user,friends\nbo,"ada,\u00a0zoë"\n',
        'a.name,b.name,note\n"""ada""","""bo""",old\n"""bo""","""zoë""",new\n',
        '{"bo": ["ada", "zoë"], "ada": []}',
        lines({"user_id": "bo", "friends": "ada, zoë"}, {"user_id": "ada", "friends": "None"}),
        nx.to_pandas_edgelist(club()).to_json(),
        nx.to_pandas_edgelist(club()).to_json(orient="split"),
        ":TYPE|:END_ID|since:int|:START_ID\nKNOWS|ada|1|bo\nKNOWS|bo|2|zoë\n",
        'p1.name, p2.name\n"ada", "bo"\n"bo", "zoë"\n',
        'who,whom\n"""ada""","""bo"""\n"""bo""","""zoë"""\n"""zoë""",null\n',
    ],
    ids=lambda friends: repr(friends[:20]),
)
def test_other_ways_to_list_friendships(load, friends):
    assert friendships(load(friends)) == PATH


@pytest.mark.parametrize(
    "users",
    [
        ":ID,age:float,zip:string,tags:string[],x:IGNORE\nada,1.234,007,a;b,1\n",
        'person.name,person.age\n"""ada""",1.234\n',
        'n\n"{""name"":""ada"",""age"":1.234}"\n',
        'n\n"(:Person {name: ""ada"", age: 1.234})"\n',
        '[{"n": {"identity": 5, "labels": ["Person"], "properties": {"name": "ada", "age": 1.234}}}]',
        '{"ada": {"age": 1.234}}',
    ],
)
def test_users_from_neo4j_and_json(load, users):
    network = load("ada,bo\n", users=users)
    assert list(network.attributes) == ["age"] and values(network, "age") == [1.234, None]


def test_declared_text_stays_text(load):
    network = load(users=":ID,zip:string,tags:string[]\n1,007,a;b\n")
    assert network.texts == {"zip": ["007", None], "tags": [["a", "b"], None]}


def test_a_users_file_may_refer_to_a_graphs_names(load):
    graph = nx.convert_node_labels_to_integers(club(), label_attribute="name")
    assert friendships(load(graph, users="id,wit\nada,1\nbo,2\nzoë,3\n")) == PATH


def test_pajeks_roads_keep_weights_and_directions(load):
    roads = "*Vertices 3\n*Arcs\n1 2 5\n*Edges\n2 3 4\n"
    assert arcs(load(roads=roads, one_way=True)) == {"1>2": 5, "2>3": 4, "3>2": 4}


PAJEK = "*Network club\n*Vertices 3\n1 ada\n2 bo\n3 zoë\n"


@pytest.mark.parametrize(
    "rest",
    [
        "*Edges\n1 2\n2 3\n*Vector C:\\data\\age.vec (3)\n*Vertices 3\n7\n8\n9\n*Cluster some\n1\n3\n",
        "*Edges\n1 2\n2 3\n*Permutation p\n*Vertices 3\n3\n1\n2\n*partition age\n*vertices 3\n7\n8\n9\n",
        "*Edges\n1 2\n2 3\n*Vector age\n*Vertices 3\n7\n8\n9\n*Vector other\n*Vertices 4\n1\n1\n1\n1\n",
        "*Partition age\n7\n8\n9\n*Edges\n1 2\n2 3\n",
        f"*Edges\n1 2\n{PAJEK}*Edges\n2 3\n*Vector age\n*Vertices 3\n7\n8\n9\n",
    ],
    ids=range(5),
)
def test_the_parts_of_a_pajek_project(load, rest):
    network = load(PAJEK + rest)
    assert friendships(network) == PATH and list(network.attributes) == ["age"]
    assert values(network, "age") == [7, 8, 9]


def test_pajeks_networks_of_different_people_are_not_mixed(refusal):
    networks = f"{PAJEK}*Edges\n1 2\n{PAJEK.replace('ada', 'cy')}*Edges\n1 3\n"
    assert "several networks" in refusal(networks)


@pytest.mark.parametrize("kind", ["gexf", "graphml"])
@pytest.mark.parametrize("through_networkx", [False, True])
def test_defaults_fill_the_gaps(load, kind, through_networkx):
    graph = nx.Graph([("a", "b", {"cost": 2}), ("b", "c")], node_default={"age": 5}, edge_default={"cost": 7})
    graph.nodes["a"]["age"] = 0
    getattr(nx, f"write_{kind}")(graph, buffer := BytesIO())
    source = (
        getattr(nx, f"read_{kind}")(BytesIO(buffer.getvalue())) if through_networkx else buffer.getvalue()
    )
    assert values(load(source), "age") == [0, 5, 5] and costs(load(roads=source)) == {"a-b": 2, "b-c": 7}


def test_gexf_leaves_out_a_weight_of_one_and_an_empty_default_is_none(load):
    graph = nx.Graph([("a", "b", {"weight": 2}), ("b", "c")], node_default={"town": ""})
    graph.nodes["a"]["town"] = "Ely"
    nx.write_gexf(graph, buffer := BytesIO())
    assert costs(load(roads=buffer.getvalue())) == {"a-b": 2, "b-c": 1}
    assert load(buffer.getvalue()).texts["town"] == ["Ely", None, None]


def test_apocs_bare_nodes(load):
    nodes = [{"type": "node", "id": str(at)} for at in range(3)]
    network = load(json.dumps({"nodes": nodes, "rels": RELS}))
    assert friendships(network) == ["0-1", "1-2"] and not network.texts


def test_a_querys_roads(load):
    assert costs(load(roads="a.id,b.id,r.lanes,r.cost\n1,2,4,7\n")) == {"1-2": 7}


def test_without_networkx_the_format_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    assert "a GML file" in refusal(GRAPHS["gml"]) and "pip install networkx" in refusal(GRAPHS["gml"])


def test_typed_columns_never_pass_through_text(load):
    users = pa.table(
        {
            "id": pa.array([Decimal(2**70)], pa.decimal128(38)),
            "a": [Decimal("1.234")],
            "shoe": ["38,5"],
            "seen": pa.array([datetime(2020, 1, 2)], pa.timestamp("ns")),
            "token": [b"\xff\x00"],
        }
    )
    network = load(f"{2**70},2\n", users=users, decimal="comma")
    assert values(network, "a") == [1.234, None]
    assert network.texts == {"token": ["ff00", None]}
    assert network.dates["seen"].to_pylist() == [datetime(2020, 1, 2).date(), None]
    assert (
        values(load(users=pd.DataFrame({"id": [1], "a": [Decimal("1.234")], "b": ["2,5"]})), "a")[0] == 1.234
    )


def test_formulas_that_a_library_stored_as_zero_are_no_values(load):
    book = zipfile.ZipFile(BytesIO(workbook(users=[["id", "a", "b"], [1, 2, "=B2*2"]])))
    parts = {name: book.read(name) for name in book.namelist()}

    def cached(value):
        return zipped(
            **{
                name: part.replace(b"<v />", b"<v>%d</v>" % value).replace(b"<v></v>", b"<v>%d</v>" % value)
                for name, part in parts.items()
            }
        )

    assert (
        warned(load(users=cached(0)), "'b' were never calculated")
        and "b" not in load(users=cached(0)).attributes
    )
    assert values(load(users=cached(4)), "b")[0] == 4


def test_nanoseconds_need_no_pandas():
    path = CASES / "parquet-types"
    code = (
        "import sys\n"
        "class Absent:\n"
        "    def find_spec(self, name, *others):\n"
        "        if name == 'pandas': raise ModuleNotFoundError(name)\n"
        "sys.meta_path.insert(0, Absent())\n"
        "from mac_neo.readers.assemble import read_network\n"
        "print(read_network(friends=sys.argv[1], users=sys.argv[2]).dates['joined'][0])"
    )
    words = [sys.executable, "-c", code, path / "friends.csv", path / "nanoseconds.parquet"]
    assert subprocess.check_output(words, text=True).strip() == "2023-11-14 22:13:20.123456"
