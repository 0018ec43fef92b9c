import pandas as pd
import pytest


def lists(load, *cells):
    users = pd.DataFrame({"id": [f"u{number}" for number in range(len(cells))], "skills": cells})
    network = load("from,to\nu0,u1\n", users=users.to_csv(index=False), list_column=["skills"])
    return network.texts["skills"]


@pytest.mark.parametrize(
    "cell",
    [
        "SQL|C sharp",
        "SQL, C sharp",
        "SQL; C sharp;",
        "SQL\nC sharp",
        '["SQL", "C sharp"]',
        "['SQL', 'C sharp']",
        "['SQL' 'C sharp']",
        "[SQL, C sharp]",
        "['SQL', nan, 'C sharp']",
        """['SQL' "C sharp"]""",
        '{SQL,NULL,"C sharp"}',
    ],
)
def test_each_way_of_writing_a_list(load, cell):
    assert lists(load, cell, "Go", "", "[]") == [["SQL", "C sharp"], ["Go"], [], []]


def test_a_column_has_one_separator(load):
    assert lists(load, "Law, civil|Tax", "Law, civil") == [["Law, civil", "Tax"], ["Law, civil"]]


def test_items_are_numbers_only_if_all_are_plain_whole_ones(load):
    assert lists(load, "1|2", "3", "[4 5]", "NULL") == [[1, 2], [3], [4, 5], []]
    assert lists(load, "1|2", "007") == [["1", "2"], ["007"]]


def test_a_column_that_cannot_be_a_list_is_refused(refusal):
    users = "id,skills\na,SQL\n"
    assert "--list-column one of" in refusal(users=users, list_column=["skill set"])
    assert "cannot be a list" in refusal(users=users, list_column=["id"])
    assert "--users" in refusal(list_column=["skills"])
