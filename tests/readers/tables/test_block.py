"""A table among titles, notes, further rows of the header, and totals, in each format."""

import csv
from io import StringIO

import pandas as pd
import pytest

from tests.readers.formats.test_dialects import workbook
from tests.readers.views import values, warned

FRIENDS = "from,to\nAnn,Bob\nBob,Cy\nCy,Max\n"
BODY = "Ann,1,10\nBob,2,20\nCy,3,30\nMax,4,40\n"
PLAIN = "Who,a,b\n" + BODY
SHEETS = {
    "facts above": "Class:,7B,\nTeacher:,Ms Lund,\n,,\n" + PLAIN,
    "facts as wide as the table": "Class:,7B,x\nYear:,2024,y\n" + PLAIN,
    "notes to the right": "Who,a,b,,Tips\nAnn,1,10,,one\nBob,2,20,,two\nCy,3,30,,\nMax,4,40,,\n,,,,three\n",
    "notes to the left": "Help,,Who,a,b\nAsk Jo,,Ann,1,10\n,,Bob,2,20\n,,Cy,3,30\n,,Max,4,40\n",
    "figures beside": "Who,a,b,,,\nAnn,1,10,,Mean,2.5\nBob,2,20,,,\nCy,3,30,,,\nMax,4,40,,,\n",
    "units": "Who,a,b\n,cm,(kg)\n" + BODY,
    "units with a label": "Who,a,b\nunit,cm,%\n" + BODY,
    "questions": "Who,a,b\nYour first name,How old are you?,Rate it\n" + BODY,
    "groups above": ",Marks,\nWho,a,b\n" + BODY,
    "merged cells": "Who,Marks,\n,a,b\n" + BODY,
    "total": PLAIN + "TOTAL,10,100\n",
    "sums by another name": PLAIN + "Everybody,10,100\n",
    "sums with no name": PLAIN + ",10,100\n",
    "figures below": PLAIN + ",,\nClass average,2.5,25\nMin,1,10\nMaximum,4,40\n",
    "subtotals": "Who,a,b\nAnn,1,10\nBob,2,20\nRed Total,3,30\nCy,3,30\nMax,4,40\n"
    "Blue Total,7,70\nGrand Total,10,100\n",
    "footnotes": PLAIN + "Total,10,100\n* left in May,,\nSource: the office,,\n",
}
FORMATS = {
    "csv": lambda text: text,
    "xlsx": lambda text: workbook(
        Sheet1=[[cell or None for cell in row] for row in csv.reader(StringIO(text))]
    ),
    "frame": lambda text: pd.read_csv(StringIO(text)),
    "parquet": lambda text: pd.read_csv(StringIO(text)).to_parquet(),
}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("sheet", SHEETS)
def test_the_table_is_found(load, sheet, format):
    network = load(FRIENDS, users=FORMATS[format](SHEETS[sheet]))
    assert network.user_ids == ["Ann", "Bob", "Cy", "Max"] and network.warnings and not network.texts
    assert {name: values(network, name) for name in network.attributes} == {
        "a": [1, 2, 3, 4],
        "b": [10, 20, 30, 40],
    }


@pytest.mark.parametrize(
    "users",
    [
        "Who,a,b\nAnn,absent,\nBob,2,20\nCy,3,30\nMax,4,40\n",
        "Who,,a,b\nAnn,,1,10\nBob,,2,20\nCy,,3,30\nMax,,,\n",
        "Who,a,b\nAnn,1,10\nBob,2,20\nCy,0,0\nMax,3,30\n",
        "Who,grade\nAnn,Good\nBob,Poor\nCy,Good\nMax,Average\n",
    ],
)
def test_a_users_row_is_never_skipped(load, users):
    network = load(FRIENDS, users=users, header_row={"users": 1} if "grade" in users else None)
    assert network.user_ids == ["Ann", "Bob", "Cy", "Max"] and network.checks["friends_matched"] == 1


@pytest.mark.parametrize("last", ["Eva,10,100", "Total,1,1"])
def test_a_last_row_stays_if_the_friendships_name_it(load, last):
    network = load(FRIENDS + f"Ann,{last.split(',')[0]}\nAnn,Cy\n", users=PLAIN + last)
    assert len(network.user_ids) == 5 and network.checks["friends_matched"] == 1


def test_a_number_sign_may_head_a_column(load):
    assert values(load(FRIENDS, users="#,name,a\n1,Ann,5\n2,Bob,6\n3,Cy,7\n"), "a") == [5, 6, 7, None]


def test_a_first_user_with_no_values_is_no_title(load):
    assert values(load("1,2\n", users="1,\n2,5\n3,6\n"), "x1") == [None, 5, 6]


def test_a_frame_with_two_levels_of_headings(load):
    users = pd.read_csv(StringIO(",Home,Away\nWho,a,a\n" + BODY), header=[0, 1])
    assert list(load(FRIENDS, users=users).attributes) == ["Home a", "Away a"]


def test_a_header_that_was_taken_for_a_user(load):
    users = "Round,1,2\n" + BODY
    assert warned(load(FRIENDS, users=users), "If it is the header, give --header-row users=1.")
    for options in ({"header": True}, {"header_row": "users=1"}):
        network = load(FRIENDS, users=users, **options)
        assert list(network.attributes) == ["1", "2"] and not network.warnings


def test_a_user_who_was_taken_for_the_header(load):
    users = "Ann,absent,ill\nBob,2,20\nCy,3,30\nMax,4,40\n"
    for options in ({"header": False}, {"header_row": {"users": 0}}):
        network = load(FRIENDS.removeprefix("from,to\n"), users=users, **options)
        assert network.texts["x1"] == ["absent", "2", "3", "4"]
