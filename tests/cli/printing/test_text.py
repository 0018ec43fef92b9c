"""Names stay text, and numbers stay honest."""

import csv
import io
from itertools import combinations

import pytest

from mac_neo.cli.printing.wording import listed, percent

NAMES = ["[red]ann[/red]", ":smile:", "=1+1", "b\x1b[2Jb", "c\u202ec", "`d'\"<script>"]


def test_odd_names_stay_text(cli, db, name, tmp_path):
    def write(file, rows):
        with (tmp_path / file).open("w", newline="", encoding="utf-8") as opened:
            csv.writer(opened).writerows(rows)
        return tmp_path / file

    people = write("users.csv", [["id", "[bold]", "y"], *([user, i, 9 - i] for i, user in enumerate(NAMES))])
    db.load(name, friends=write("friends.csv", [["from", "to"], *combinations(NAMES, 2)]), users=people)
    asked = [name, "-q", NAMES[2], "-k", 3]
    for text in (cli.text("core", *asked), cli.text("search", *asked, "-w", "[bold]", "-w", "y")):
        assert all(shown in text for shown in ["[red]ann[/red]", ":smile:", r"b\x1b[2Jb", r"c\u202ec"])
        assert not {"\x1b", "\u202e"} & set(text)
    assert sorted(cli.json("core", *asked)["users"]) == sorted(NAMES)
    cells = {row["user"] for row in csv.DictReader(io.StringIO(cli.text("core", *asked, "--format", "csv")))}
    assert cells == set(NAMES) - {"=1+1"} | {"'=1+1"}
    assert "\x1b" not in cli.refusal("results", "export", "x", "\x1b[2J.txt")


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (1e-9, "<0.1%"), (0.248, "24.8%"), (0.99999, ">99.9%"), (1, "100%")]
)
def test_a_part_is_never_rounded_to_none_or_all(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("names", "text"),
    [("", ""), ("a", "a"), ("ab", "a and b"), ("abc", "a, b and c"), ("abcd", "a, b and 2 more")],
)
def test_long_lists_are_cut(names, text):
    assert listed(names, 2) == text
