import pytest

from tests.cli.conftest import ASKED, QUESTION


def test_the_sentence_has_the_remedy(cli, example):
    narrow = ["-w", "x1=40%:50%", "-w", "x2=20%:40%", "-w", "x3"]
    assert " ".join(cli.text("why", example, "v7", *ASKED, *narrow).split()) == (
        "v7: Not in at any of your weights. In from x1 = 19%, x2 = 44%, x3 = 37%; "
        "your range of x1 starts at 40%. "
        f"mac-neo search {example} -q v2 -q v3 -q v6 -k 3 -w x1=0.19:0.5 -w x2=0.2:0.44 -w x3 -t 9"
    )
    assert cli.text("why", example, "v8", *ASKED, *narrow).startswith(
        "v8: Too far from 'v3': raise -t to 16.\n"
    )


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


def test_the_table_says_when_ids_decided(cli, db, unique_name, tmp_path):
    (tmp_path / "users.csv").write_text("id,s\nann,0\nbob,5\ncy,5\ndi,1\n")
    (tmp_path / "friends.csv").write_text("source,target\nann,bob\nann,cy\nann,di\n")
    db.load(name := unique_name(), users=tmp_path / "users.csv", friends=tmp_path / "friends.csv")
    two, three = (
        cli.text("search", name, "-q", "ann", "-k", 1, "-w", "s", "--size", size) for size in (2, 3)
    )
    db.drop(name)
    assert "Left out by that: cy." in " ".join(two.split()) and "Ids decided" not in three
