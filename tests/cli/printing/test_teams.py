"""What is said beside a team's pick."""

from dataclasses import replace

import pytest

from mac_neo import Graph, search
from mac_neo.cli.printing.groups import show_groups
from mac_neo.cli.printing.teams import show_teams
from mac_neo.spelling import read_in

INFIELD = Graph(
    ["ann", "bo", "cy"],
    [(0, 1), (0, 2), (1, 2)],
    {"hits": [9, 8, 7], "walks": [1, 2, 3]},
    properties={"plays": [["2B"], ["2B", "3B"], ["3B"]]},
)


def printed(show, answer, capsys):
    with read_in("command line"):
        show(answer, 5)
    return " ".join(capsys.readouterr().out.split())


def test_a_reserve_who_cannot_fill_the_role_has_a_footnote(capsys):
    answer = search(INFIELD, k=1, size=2, weights=["hits"], role=['"2B" IN plays', '"3B" IN plays'])
    text = printed(show_teams, answer, capsys)
    assert '* Without ann: cy takes "3B" IN plays; bo moves to "2B" IN plays.' in text
    assert (text.count("cy*"), answer.reserves) == (1, {"ann": "cy", "bo": "cy"})


@pytest.mark.parametrize("show", [show_teams, show_groups])
def test_a_pick_that_rests_on_few_weights_says_so(show, capsys):
    answer = search(INFIELD, k=1, size=2, weights=["hits", "walks"])
    assert "may be poor" not in printed(show, answer, capsys)
    text = printed(show, replace(answer, complete=False, coverage=0.025), capsys)
    assert "only the 2.5% of your weights that were settled, and may be poor at the rest" in text
    assert "For a safer pick, raise --seconds" in text


def test_the_advice_names_the_budget_that_ran_out(capsys):
    answer = search(INFIELD, k=1, size=2, weights=["hits", "walks"], objective="mean", memory=0)
    assert "For a safer pick, raise --memory" in printed(show_teams, answer, capsys)
