"""Every flag is obeyed or refused, in every format."""

import networkx as nx
import pandas as pd
import pytest

from mac_neo.errors import InputError
from tests.readers.formats.test_dialects import workbook
from tests.readers.views import costs, friendships, values

FRIENDS = pd.DataFrame({"source": list("aab"), "target": list("bcc"), "other": list("dde"), "w": [1, 0, 1]})
FRIENDS["many"] = ["d+e", "d", "e"]
USERS = pd.DataFrame({"id": list("abcde"), "key": list("edcba"), "team": list("xxyyz"), "n": [1, 2, 3, 4, 5]})
ROADS = pd.DataFrame({"source": [1], "target": [2], "far": [3], "cost": [5], "toll": [7]})


def as_graph(frame):
    if "source" in frame:
        return nx.from_pandas_edgelist(frame, edge_attr=True)
    graph = nx.Graph()
    graph.add_nodes_from(frame.set_index("id").to_dict("index").items())
    return graph


FORMATS = {
    "csv": lambda frame: frame.to_csv(index=False),
    "xlsx": lambda frame: workbook(One=[list(frame), *frame.to_numpy().tolist()]),
    "parquet": pd.DataFrame.to_parquet,
    "json": lambda frame: frame.to_json(orient="records"),
    "frame": lambda frame: frame,
    "graphml": lambda frame: "\n".join(nx.generate_graphml(as_graph(frame))),
    "networkx": as_graph,
}
GRAPHS, TYPED = {"graphml", "networkx"}, {"parquet", "json", "frame", "graphml", "networkx"}
# Each with what shows that it was obeyed, and the formats that refuse it.
FLAGS = [
    ({"friend_columns": "source,other"}, lambda net: friendships(net) == ["a-d", "b-e"], set()),
    ({"friend_columns": "source,target,other"}, lambda net: len(net.friendships) == 5, GRAPHS),
    (
        {"friend_columns": "source,many", "friend_separator": "+"},
        lambda net: "a-e" in friendships(net),
        GRAPHS,
    ),
    (
        {"friend_columns": "source,target", "adjacency": True},
        lambda net: "their friends" in net.columns["friends"],
        GRAPHS,
    ),
    ({"matrix": True}, None, set(FORMATS)),
    ({"friend_filter": "w > 0"}, lambda net: friendships(net) == ["a-b", "b-c"], set()),
    ({"friends_by": "team"}, lambda net: "c-d" in friendships(net), set()),
    ({"friends_by": "w", "friend_columns": "source"}, lambda net: friendships(net) == ["a-b"], set()),
    ({"id_column": "key"}, lambda net: net.user_ids == list("edcba"), set()),
    ({"name_column": "team"}, lambda net: net.name_column == "team", set()),
    ({"list_column": "team"}, lambda net: net.texts["team"][0] == ["x"], set()),
    ({"text_column": "n"}, lambda net: net.texts["n"][0] == "1", set()),
    ({"header_row": "users=2", "id_column": "a"}, lambda net: values(net, "1")[0] == 2, TYPED),
    ({"header_row": "friends=0", "friend_columns": "1,2"}, lambda net: "source" in net.user_ids, TYPED),
    ({"sheet": "users=one"}, lambda net: len(net.user_ids) == 5, set(FORMATS) - {"xlsx"}),
    ({"road_columns": "source,far"}, lambda net: costs(net) == {"1-3": 5}, set()),
    ({"cost_column": "toll"}, lambda net: costs(net) == {"1-2": 7}, set()),
]
NAMING = "friend_columns friends_by friend_filter id_column name_column list_column text_column road_columns"
NAMING += " cost_column junction_column point_columns geometry_column layer sheet header_row"


def files(format):
    return {
        role: FORMATS[format](frame)
        for role, frame in {"friends": FRIENDS, "users": USERS, "roads": ROADS}.items()
    }


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("options", "is_obeyed", "refusing"), FLAGS, ids=[" ".join(flag[0]) for flag in FLAGS]
)
def test_a_flag_is_obeyed_or_refused(load, format, options, is_obeyed, refusing):
    if format in refusing:
        with pytest.raises(InputError, match="|".join(name.replace("_", "-") for name in options)):
            load(**files(format), **options)
    else:
        assert is_obeyed(load(**files(format), **options))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("option", NAMING.split())
def test_a_flag_that_names_nothing_is_refused(refusal, format, option):
    assert "--" + option.replace("_", "-") in refusal(**files(format), **{option: "nothing"})


@pytest.mark.parametrize(
    "options",
    [
        {"cost_column": "a"},
        {"cost": "seconds"},
        {"travel": "walk"},
        {"sheet": "roads=A"},
        {"header_row": {"roads": 1}},
    ],
)
def test_a_flag_for_a_file_that_is_not_given(refusal, options):
    assert "--roads" in refusal(**options)


def test_sheets_are_chosen_by_what_they_hold(load):
    pairs, people = (
        [["Wer", "Wen"], ["ann", "bob"], ["bob", "cy"]],
        [["Wer", "a"], ["ann", 1], ["bob", 2], ["cy", 3]],
    )
    books = [
        workbook(Tabelle1=people, Tabelle2=pairs),
        workbook(Notes=[["a", "b"]], Edges=pairs, Nodes=people),
    ]
    for book in books:
        assert friendships(load(book, users=book)) == ["ann-bob", "bob-cy"]
    book = workbook(Old=[["from", "to"], [1, 2]], New=[["from", "to"], [3, 4]])
    assert [friendships(load(book, sheet=sheet)) for sheet in (None, "New", {"friends": "new"})] == [
        ["1-2"],
        ["3-4"],
        ["3-4"],
    ]
