import pytest

from tests.cli.conftest import ASKED, QUESTION
from tests.cli.test_manual import run_sessions
from tests.manual import page


def test_the_page_on_why(cli, example):
    assert run_sessions(cli, page("why.md", example=example)) == 2


def test_a_stored_result_gives_the_verdicts_of_its_search(cli, db, example, unique_name):
    cli.text("search", example, *QUESTION, "--save", result := unique_name())
    found = {user: cli.json("why", example, user, *QUESTION) for user in ("v1", "v2", "v7", "v8")}
    stored = {user: cli.json("results", "why", result, user) for user in found}
    db.delete(result)
    assert [each["verdict"] for each in found.values()] == ["outscored", "always", "sometimes", "too_far"]
    assert found["v7"]["share"] == pytest.approx(0.248, abs=0.001)
    assert stored.pop("v8")["verdict"] == "outside_core"
    for user, verdict in stored.items():
        assert verdict == found[user] | {"share": pytest.approx(found[user]["share"])}


def test_refusals(cli, example):
    assert "no user 'nobody'" in cli.refusal("why", example, "nobody", *QUESTION)
    assert "x1 <= 0.5" in cli.refusal("why", example, "v7", *QUESTION, "--at", "x1=0.7", "--at", "x2=0.2")
    assert "is a range" in cli.refusal("why", example, "v7", *ASKED, "-w", "x1", "--at", "x1=0.1:0.2")
