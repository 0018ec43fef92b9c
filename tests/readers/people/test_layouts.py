"""One small class, written down in every way that people ask for friends."""

import networkx as nx
import pandas as pd
import pytest

from mac_neo.readers.people import groups
from tests.readers.views import friendships, values, warned

USERS = "name,score\nAnn Lee,1\nBob Ray,2\nCy Wu,3\nDi Fox,4\n"
EXPECTED = ["Ann Lee-Bob Ray", "Ann Lee-Cy Wu", "Bob Ray-Cy Wu", "Cy Wu-Di Fox"]
GRAPH = nx.Graph([pair.split("-") for pair in EXPECTED])


def spelt(text):
    """A, B, C and D on their own stand for the four."""
    for name in GRAPH:
        text = text.replace(f"<{name[0]}>", name)
    return text


LAYOUTS = {
    "choices": "Pupil,1st pick,2nd pick,3rd pick\n<A>,<B>,<C>,\n<B>,<C>,,\n<C>,<D>,<A>,<B>\n<D>,,,\n",
    "choices first": "Partner A,Partner B,Student\n<B>,<C>,<A>\n<C>,,<B>\n<D>,,<C>\n<C>,,<D>\n",
    "german": "Zeitstempel;Wer;Mit wem\n03.09.2026 09:00;<A>;<B>, <C>\n03.09.2026 09:01;<B>;<C>\n"
    "03.09.2026 09:02;<C>;<D>, <A>\n03.09.2026 09:03;<D>;<C>\n",
    "line breaks": 'Name,Works with\n<A>,"<B>\n<C>"\n<B>,<C>\n<C>,<D>\n<D>,\n',
    "and": "Name,Works with\n<A>,<B> and <C>\n<B>,<C> & <A>\n<C>,<D>\n<D>,none\n",
    "slashes": "Name,Works with\n<A>,<B>/<C>\n<B>,<C>\n<C>,<D>\n<D>,-\n",
    "one each": "ID,Start,Email,Name,Friend\n1,9/13/26 9:00,a@x.example,<A>,<B>\n"
    "2,9/13/26 9:01,b@x.example,<B>,<C>\n"
    "3,9/13/26 9:02,c@x.example,<C>,<A>\n4,9/13/26 9:03,d@x.example,<D>,<C>\n",
    "friends and foes": "Name,Avoid 1,Avoid 2,Friend 1,Friend 2\n<A>,<D>,,<B>,<C>\n<B>,<D>,,<C>,\n"
    "<C>,,,<D>,\n<D>,<A>,<B>,,\n",
    "mail": "Sent,Sender,Recipients\n2026-01-02,<A>,<B>; <C>\n2026-01-03,<B>,<C>\n2026-01-04,<C>,<D>; <A>\n"
    "2026-01-05,<A>,<B>\n",
    "a year beside": "name,friends,year\n<A>,<B>;<C>,2020\n<A>,<B>,2021\n<C>,<B>;<D>,2022\n",
    "who introduced": "person,knows,introduced_by\n<A>,<B>,<D>\n<A>,<C>,<B>\n"
    "<B>,<C>,<D>\n<C>,<D>,<A>\n<D>,<C>,<B>\n",
    "two friends": "Schüler,Friend 1,Friend 2\n<A>,<B>,<C>\n<B>,<C>,\n<C>,<D>,<A>\n<D>,,\n",
    "split names": "First name,Last name,Friends\nAnn,Lee,<B>; <C>\nBob,Ray,<C>\nCy,Wu,<D>\nDi,Fox,\n",
    "plus signs": ",<A>,<B>,<C>,<D>\n<A>,,+,+,\n<B>,,,+,\n<C>,,,,+\n<D>,,,,\n",
    "ja und nein": ",<A>,<B>,<C>,<D>\n<A>,,ja,ja,nein\n<B>,ja,,ja,nein\n<C>,ja,ja,,ja\n<D>,nein,nein,ja,\n",
    "matrix with its first absent": ",<A>,<B>,<C>,<D>\n<B>,1,0,1,0\n<C>,1,1,0,1\n<D>,0,0,1,0\n",
    "initials on top": ",AL,BR,CW,DF\n<A>,0,1,1,0\n<B>,1,0,1,0\n<C>,1,1,0,1\n<D>,0,0,1,0\n",
    "title": "Class 7B\n\nName,Friends\n<A>,<B>|<C>\n<B>,<C>\n<C>,<D>\n",
    "matrix": ",<A>,<B>,<C>,<D>\n<A>,-,1,1,0\n<B>,1,-,1,0\n<C>,1,1,-,1\n<D>,0,0,1,-\n",
    "matrix in another order": "x,<D>,<C>,<B>,<A>\n<A>,,✓,✓,\n<B>,,✓,,\n<C>,✓,,,\n<D>,,,,\n",
    "matrix of words": "Who;<A>;<B>;<C>;<D>\n<A>;No;Yes;Yes;No\n<B>;No;No;Yes;No\n"
    "<C>;No;No;No;Yes\n<D>;No;No;No;No\n",
    "triangle": ",<A>,<B>,<C>,<D>\n<A>\n<B>,1\n<C>,1,1\n<D>,0,0,1\n",
    "matrix with totals": "Sociogram\n,<A>,<B>,<C>,<D>,Total\n<A>,0,1,1,0,2\n<B>,0,0,1,0,1\n<C>,0,0,0,1,1\n"
    "<D>,0,0,0,0,0\nTotal,0,1,2,1,4\n",
    "matrix with an absentee": ",<A>,<B>,<C>,<D>\n<A>,0,1,1,0\n<B>,1,0,1,0\n<C>,1,1,0,1\n",
    "names on top": "<A>,<B>,<C>,<D>\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    "names at the side": "<A>,0,1,1,0\n<B>,1,0,1,0\n<C>,1,1,0,1\n<D>,0,0,1,0\n",
    "names from R": '"<A>" "<B>" "<C>" "<D>"\n"<A>" 0 1 1 0\n"<B>" 1 0 1 0\n"<C>" 1 1 0 1\n"<D>" 0 0 1 0\n',
    "grid": "Timestamp,Name,Friend? [<A>],Friend? [<B>],Friend? [<C>],Friend? [<D>]\n"
    "2026-01-02,<A>,,Yes,Yes,\n"
    "2026-01-02,<B>,,,Yes,\n2026-01-02,<C>,,,,Yes\n2026-01-02,<D>,No,,,\n",
}


@pytest.mark.parametrize("users", [None, USERS])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_friendships_are_found(load, layout, users):
    network = load(spelt(LAYOUTS[layout]), users=users)
    assert friendships(network) == EXPECTED and len(network.user_ids) == 4


@pytest.mark.parametrize(
    ("friends", "options", "expected"),
    [
        ("from,to\nAnn,Mary Jo\nMary,Ann\nJo,Mary Jo\n", {}, ["Ann-Mary", "Ann-Mary Jo", "Jo-Mary Jo"]),
        ("source,target,weight\n0,1,1\n2,0,1\n2,3,0\n", {}, ["0-1", "0-2", "2-3"]),
        ('Pupil,Friends\n"B, a","C, b, D, c"\n"C, b",\n"D, c",\n', {}, ["B, a-C, b", "B, a-D, c"]),
        ("Boss,Staff,rooms\n1,2,1;2\n1,3,2;3\n2,3,1;3\n", {}, ["1-2", "1-3", "2-3"]),
        ("Name,1st,2nd\n1,2,3\n2,1,\n3,1,\n", {}, ["1-2", "1-3"]),
        (
            "Date,Who,With\n2024-01-01,a,b+c\n2024-01-02,b,a\n2024-01-02,c,a\n",
            {"friend_separator": "+"},
            ["a-b", "a-c"],
        ),
        ("Name,Friends\na,b;c\nb,c\na,b\nc,b\n", {"repeated_users": "last"}, ["a-b", "b-c"]),
        ("team,members\nAtlas,a; b\nOrion,b; c\n", {"friends_by": "team"}, ["a-b", "b-c"]),
        ("Team,Member 1,Member 2,Member 3\nAtlas,a,b,\nOrion,b,,c\n", {"friends_by": "Team"}, ["a-b", "b-c"]),
        (
            None,
            {"users": "Player,Team,G\na,X,1\nb,2TM,3\nb,X,1\nb,Y,2\nc,Y,1\n", "friends_by": "Team"},
            ["a-b", "b-c"],
        ),
    ],
)
def test_tables_that_are_easily_misread(load, friends, options, expected):
    assert friendships(load(friends, **options)) == expected


def test_a_survey_finds_its_names_in_a_roster_that_starts_with_addresses(load):
    survey = "ID,Email,Name,Works with?\n1,a@x,Ann,Bo;Cy\n2,b@x,Bo,Cy\n3,c@x,Cy,Ann;\n"
    network = load(survey, users="Email,Name,s\na@x,Ann,1\nb@x,Bo,2\nc@x,Cy,3\n")
    assert values(network, "s") == [1, 2, 3] and len(network.friendships) == 3


def test_the_members_are_not_chosen_by_position(refusal):
    assert "--friend-columns" in refusal("Projekt,Rolle,Wer\nA,Dev,Ann\nA,QA,Bo\n", friends_by="Projekt")


def test_a_matrix_as_a_frame(load):
    frame = nx.to_pandas_adjacency(GRAPH)
    for source in (frame, frame.iloc[::-1], frame.astype(bool), frame.to_csv(), frame.to_parquet()):
        assert friendships(load(source)) == EXPECTED
    numbered = nx.to_pandas_adjacency(nx.path_graph([7, 8, 9, 10]))
    for source in (numbered, numbered.to_csv()):
        assert friendships(load(source)) == ["10-9", "7-8", "8-9"]
    assert friendships(load(pd.DataFrame(frame.to_numpy()), users=USERS)) == EXPECTED


def test_a_matrix_that_names_nobody_must_fit_the_users(refusal):
    assert "matrix of 3 users" in refusal("0,1,1\n1,0,0\n1,0,0\n", users=USERS)


def test_a_matrix_can_be_said_and_filtered(load, refusal):
    valued = "5,3,1\n3,2,0\n1,0,9\n"
    assert friendships(load(valued)) == ["0-1", "2-3", "3-5"]
    assert friendships(load(valued, matrix=True)) == ["1-2", "1-3"]
    assert friendships(load(valued, matrix=True, friend_filter="weight > 1")) == ["1-2"]
    assert "is no matrix" in refusal("1,2\n2,3\n3,4\n", matrix=True)


@pytest.mark.parametrize(
    ("heading", "other"),
    [
        ("Who do you work with?", "Who do you eat with?"),
        ("Likes", "Dislikes"),
        ("Keep apart from", "Sit with"),
    ],
)
def test_two_readings_are_refused(load, refusal, heading, other):
    friends = spelt(f"Name,{heading},{other}\n<A>,<B>,<C>;<D>\n<B>,<C>,<D>\n<C>,<A>,<D>\n<D>,<A>,<B>\n")
    assert all(f"Name,{own}" in refusal(friends) for own in (heading, other))
    assert len(load(friends, friend_columns=f"Name,{heading}").friendships) == 4
    assert len(load(friends, friend_columns=["Name", heading, other]).friendships) == 6


def test_people_to_keep_apart_are_never_silently_friends(load, refusal):
    assert "keep apart" in refusal(spelt("Name,Age,Don't sit with\n<A>,9,<B>\n<B>,9,<C>\n<C>,9,<A>\n"))
    assert "keep apart" in refusal(spelt("Name,Avoid\n<A>,<B>\n<B>,<C>\n"))


def test_a_heading_with_commas_can_be_named(load):
    friends = spelt('Name,"Who, of all, helps you?",Other\n<A>,<B>,<C>\n<B>,<A>,<C>\n')
    assert friendships(load(friends, friend_columns="Name,Who, of all, helps you?")) == EXPECTED[:1]


@pytest.mark.parametrize(
    ("mark", "cell", "expected"),
    [
        ("+", "b+c", ["a-b", "a-c"]),
        ("none", "b;c", ["a-b;c"]),
        ("space", "b c", ["a-b", "a-c"]),
        (";", "b,c;d", ["a-b,c", "a-d"]),
    ],
)
def test_the_mark_can_be_said(load, mark, cell, expected):
    assert friendships(load(f'user,friends\na,"{cell}"\n', friend_separator=mark)) == expected


@pytest.mark.parametrize(
    ("friends", "words"),
    [
        ("Name,Chess,Drama\n<A>,1,0\n<B>,0,1\n<C>,1,1\n<D>,0,0\n", "some users are called '1', '0'"),
        ("source,target\n9:00,<A>\n9:05,<B>\n", "some users are called '9:00', '9:05'"),
        ("source,target\n<A>,Atlas\n<B>,Atlas\n<C>,Orion\n", "give --friends-by target"),
        (
            "source,target\nAnn,Bob\nBob,Cy\n",
            "only 0% of the friends' ids are in the column 'name', which lacks 'Ann'",
        ),
        ("source,target\n<A>,Bbo Ray\n<B>,<C>\n", "'Bbo Ray' may be 'Bob Ray'"),
        ("source,target\n<A>,<B>\n<C>,Di Foxx\n", "'Di Foxx' may be 'Di Fox'"),
        ("source,target,met\n<A>,<B>,1\n<B>,<C>,0\n<C>,<D>,0\n", "2 zeros"),
    ],
)
def test_a_result_that_looks_misread_is_pointed_out(load, friends, words):
    assert warned(load(spelt(friends), users=USERS), words)


def test_numbered_groups_are_pointed_out(load):
    assert warned(load("emp,proj\n1,1\n2,1\n3,1\n3,2\n4,2\n5,2\n"), "give --friends-by proj")


def test_numbered_names_are_no_slips(load):
    assert not load("from,to\nuser17,user18\nuser17,user19\n", users="id\nuser17\nuser18\n").warnings


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("w > 0", ["a-b", "c-d"]),
        (["w > 0", "kind = work"], ["a-b"]),
        ("day >= 2024-02-01 OR kind IN ['golf']", ["b-c", "c-d"]),
        ('day = "2024-03-01" OR w = "2"', ["a-b", "b-c"]),
        ("source != 'a'", ["b-c", "c-d"]),
    ],
)
def test_the_filter_keeps_rows_and_everybody_stays(load, test, expected):
    friends = "source,target,w,kind,day\na,b,2,work,2024-01-05\nb,c,-1,work,2024-03-01\nc,d,1,golf,\n"
    network = load(friends, friend_filter=test)
    assert friendships(network) == expected and len(network.user_ids) == 4


def test_the_filter_holds_for_graphs_and_lists(load):
    graph = nx.Graph([("a", "b", {"w": 1}), ("b", "c", {"w": 0})])
    assert friendships(load(graph, friend_filter="w > 0")) == ["a-b"]
    assert friendships(load("user,ok,friends\na,yes,b;c\nb,no,c;d\n", friend_filter="ok")) == ["a-b", "a-c"]


@pytest.mark.parametrize(
    ("test", "words"),
    [
        ("wieght > 0", "Did you mean 'weight'"),
        ("weight > 9", "No row of"),
        ("friends() > 1", "own columns"),
        ("weight >", "--friend-filter"),
    ],
)
def test_a_bad_filter_is_refused(refusal, test, words):
    assert words in refusal("source,target,weight\n1,2,3\n", friend_filter=test)


ROSTER = """name,team,year,clubs,a
ann,X,1,chess;go,1
bob,X,1,go,2
cat,X,2,,3
dan,,2,chess,4
eve,NA,3,-,5
fay,NA,4,-,6
"""


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"friends_by": "team"}, ["ann-bob", "ann-cat", "bob-cat"]),
        ({"friends_by": "team,year"}, ["ann-bob"]),
        ({"friends_by": ["clubs", "year"]}, ["ann-bob", "ann-dan", "cat-dan"]),
        ({"friends_by": "team", "friend_filter": "a > 1"}, ["bob-cat"]),
        ({"friends_by": "year", "friends": "from,to\neve,fay\nann,bob\n"}, ["ann-bob", "cat-dan", "eve-fay"]),
    ],
)
def test_those_who_share_a_value_are_friends(load, options, expected):
    network = load(**{"friends": None, "users": ROSTER} | options)
    assert friendships(network) == expected and values(network, "a") == [1, 2, 3, 4, 5, 6]
    assert "team" in network.texts


def test_a_crowded_group_is_refused_with_a_filter_that_works(load, refusal, monkeypatch):
    monkeypatch.setattr(groups, "MOST_NEIGHBOURS", 2)
    users = ROSTER.replace("NA", "Y")
    message = refusal(None, users=users, friends_by="team")
    assert "3 users share 'X'" in message
    test = message.partition("--friend-filter '")[2].removesuffix("'.")
    assert friendships(load(None, users=users, friends_by="team", friend_filter=test)) == ["eve-fay"]
    monkeypatch.setattr(groups, "MOST_FRIENDSHIPS", 1)
    assert "makes 2 friendships" in refusal(None, users=users, friends_by="year")
