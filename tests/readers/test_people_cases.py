"""Rosters, surveys, matrices and sports tables from `cases/`, and the advice that their refusals give."""

import re
import shlex
from datetime import date

import pytest

from mac_neo.errors import InputError
from tests.readers.test_cases import by_user, read
from tests.readers.views import friendships, warned

CLASS = ["A-B", "A-C", "A-D", "B-C", "B-E", "C-E", "D-E"]
FOUR = ["A-B", "A-C", "B-C", "C-D"]
TWO_TRIANGLES = ["A-B", "A-C", "B-C", "C-D", "C-E", "D-E"]
PROJECTS = {"friends": "projects.csv", "users": "people.csv"}


def initials(network):
    """`Ada Quill`, `Quill, Ada`, `ada@firm.example` and the user 1 are all A."""

    def initial(user):
        return "_ABCDE"[int(user[-1])] if user.isdigit() else user.split(", ")[-1][0].upper()

    assert len(set(map(initial, network.user_ids))) == len(network.user_ids)
    return sorted(
        "-".join(sorted(initial(network.user_ids[end]) for end in pair)) for pair in network.friendships
    )


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        ("survey-timestamp", {}, CLASS),
        ("surname-first-lists", {}, CLASS),
        ("surname-first-lists", {"adjacency": True, "friend_columns": "Name,Friends"}, CLASS),
        ("membership-table", {"friends_by": "team_id"}, TWO_TRIANGLES),
        ("membership-table", PROJECTS | {"friends_by": "project"}, TWO_TRIANGLES),
        (
            "membership-table",
            {"friends": None, "users": "projects.csv", "friends_by": "project"},
            TWO_TRIANGLES,
        ),
        (
            "membership-table",
            {"friends": "projects.csv", "users": None, "friends_by": "project"},
            TWO_TRIANGLES,
        ),
        ("friend-columns-ignored", {}, CLASS),
        ("friend-columns-ignored", {"friend_columns": "name,mentor"}, ["A-C", "A-E", "B-C", "C-E", "D-E"]),
        ("mail-recipients", {}, FOUR),
        ("mail-recipients", {"adjacency": True}, FOUR),
        ("adjacency-matrix", {}, CLASS),
        ("adjacency-matrix", {"users": None}, CLASS),
        ("adjacency-matrix", {"friends": "ticks.csv"}, CLASS),
        ("adjacency-matrix", {"friends": "valued.csv", "users": "numbered.csv"}, CLASS),
        ("ms-forms", {}, CLASS),
        ("ms-forms", {"users": None}, CLASS),
        ("ranked-choices", {}, CLASS),
        ("ranked-choices", {"users": None}, CLASS),
        ("ranked-choices", {"header": True, "adjacency": True}, CLASS),
        ("two-sheet-workbook", {"friends": "map.xlsx", "users": "map.xlsx"}, CLASS),
        ("negative-ties", {"friend_filter": "weight > 0"}, FOUR[:3]),
    ],
)
def test_friendships(kind, options, expected):
    assert initials(read(kind, **options)) == expected


@pytest.mark.parametrize(
    ("kind", "options", "user", "expected"),
    [
        ("summary-rows", {}, "Ada Quill", {"Pts": 10}),
        ("summary-rows", {"users": "ranked.csv"}, "Ada Quill", {"FG%": 0.512}),
        ("scores-as-text", {}, "Ada Quill", {"Minutes": 34.5, "Quiz": 8, "Coding": 5}),
        ("numeric-headings", {}, "Ada Quill", {"2024": 10, "2025": 12}),
        ("numeric-headings", {"header": True}, "Ada Quill", {"2024": 10}),
        ("split-names", {}, "Ada Quill", {"Score": 4}),
        ("split-names", {"id_column": "First Name,Last Name"}, "Ada Quill", {"Score": 4}),
        ("money-and-percent", {}, "Ada Quill", {"Salary": 1_200_000, "Owned": 12.5}),
        ("traded-players", {}, "Bo Renn", {"G": 60, "PTS": 15}),
        ("traded-players", {"repeated_users": "last"}, "Bo Renn", {"G": 20}),
        ("table-beside-notes", {}, "501", {"Salary": 9100, "Points": 44.5}),
        ("two-row-header", {}, "Ada Quill", {"Min": 2101, "Season Gls": 12, "Per 90 Gls": 0.51}),
        ("question-rows", {}, "Ada Quill", {"Q2": 4}),
        ("question-rows", {"header": True, "id_column": "Q1"}, "Ada Quill", {"Q2": 4}),
        ("question-rows", {"users": "units.csv"}, "Ada Quill", {"height": 171}),
    ],
)
def test_users(kind, options, user, expected):
    network = read(kind, **options)
    assert initials(network) == FOUR and len(network.user_ids) == 4
    assert {name: by_user(network, name)[user] for name in expected} == expected


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("summary-rows", "skipped 'Team Totals'"),
        ("misspelt-friends", "'Ada Quil' may be 'Ada Quill'"),
        ("negative-ties", "'weight' has 2 negative values and one 0. If such rows are no friendships"),
        ("traded-players", "sums up the others of 'Bo Renn'"),
        ("friend-columns-ignored", "from 'friends', not 'mentor'"),
    ],
)
def test_warnings(kind, words):
    assert warned(read(kind), words)


def test_odd_spaces_match_their_users():
    network = read("misspelt-friends")
    assert network.user_ids[5:] == ["Ada Quil"] and len(friendships(network)) == 8


@pytest.mark.parametrize(
    ("kind", "options", "choice", "expected"),
    [
        ("avoid-column", {}, 1, FOUR[:3]),
        ("membership-table", {}, 0, TWO_TRIANGLES),
        ("membership-table", PROJECTS | {"header": True}, 0, TWO_TRIANGLES),
        ("id-spaces", {"friends": "acted.csv", "users": "people.csv"}, 0, []),
        ("id-spaces", {"friends": "acted.csv", "users": "people.csv"}, 1, FOUR[:3]),
    ],
)
def test_a_refusals_flags_work_as_printed(kind, options, choice, expected):
    with pytest.raises(InputError) as caught:
        read(kind, **options)
    flag, value = shlex.split(re.findall(r"--friend\S+ (?:'[^']+'|[\w,]+)", str(caught.value))[choice])
    assert initials(read(kind, **options, **{flag[2:].replace("-", "_"): value})) == expected


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [
        (
            "friend-columns-ignored",
            {"friend_columns": "name,mentors"},
            "no column 'mentors'.* 'friends', 'mentor'",
        ),
        ("html-as-xls", {"users": "users.xls"}, "HTML.* CSV or xlsx"),
    ],
)
def test_refusals(kind, options, words):
    with pytest.raises(InputError, match=words):
        read(kind, **options)


@pytest.mark.parametrize("users", ["users.xlsx", "users.parquet"])
def test_typed_dates(users):
    network = read("dates", users=users)
    assert network.dates["joined"][0].as_py() == date(2024, 5, 1) and not network.texts
    assert network.report("")["attributes"] == ["s", "joined"]
