import csv
import io
import json

import pytest

from tests.cli.conftest import ASKED, QUESTION, stored_members

SEARCH_KEYS = """dataset query k t top attributes algorithm cohesion ranges where scale invert core reason
    complete coverage partition_count shares partitions seconds"""


def users(digits):
    return [f"v{digit}" for digit in digits]


PAPERS_ANSWER = [
    (0.611, [users("23456"), users("1234567")]),
    (0.248, [users("2367"), users("234567")]),
    (0.141, [users("23456"), users("234567")]),
]


@pytest.mark.parametrize("algorithm", ["carve", "global"])
def test_the_papers_example_comes_out_and_back_by_plain_cypher(cli, cypher, example, unique_name, algorithm):
    result = unique_name()
    answer = cli.json("search", example, *QUESTION, "--algorithm", algorithm, "--save", result)
    assert answer.keys() >= set(SEARCH_KEYS.split())
    assert (answer["core"], answer["algorithm"]) == ({"users": 7, "friendships": 14}, algorithm)
    found = [(partition["share"], partition["communities"]) for partition in answer["partitions"]]
    assert found == [(pytest.approx(share, abs=0.003), chain) for share, chain in PAPERS_ANSWER]
    for number, (_, chain) in enumerate(PAPERS_ANSWER, 1):
        assert [stored_members(cypher, result, number, rank) for rank in (1, 2)] == chain


@pytest.mark.parametrize(("user", "k", "anything"), [("v2", 2, True), ("v5", 2, False)])
def test_local_search_as_published_prints_and_saves_its_gaps(cli, example, unique_name, user, k, anything):
    result, weights = unique_name(), ["-w", "x1", "-w", "x2", "-w", "x3"]
    words = [example, "-q", user, "-k", k, "-t", 9, *weights, "--algorithm", "local-published"]
    for outcome in cli("search", *words, "--save", result), cli("results", "show", result):
        assert outcome.status == 0 and outcome.out.startswith("Incomplete: ")
        assert "missed it for the rest. Leave out --algorithm" in outcome.err
        assert ("shares below" in outcome.out) == ("Partitions" in outcome.out) == anything
    saved = cli.json("results", "show", result)
    assert (saved["algorithm"], saved["complete"]) == ("local-published", False)
    assert saved["coverage"] == pytest.approx(sum(each["share"] for each in saved["partitions"]))


def test_the_table_opens_with_who_is_always_in(cli, example):
    lines = cli.text("search", example, *QUESTION, "--limit", 1).splitlines()
    assert lines[:2] == ["Always in, whatever the weights (3)", "  v2, v3 and v6"]
    assert lines[3] == "Depends on the weights (3)"
    assert [line.split()[:2] for line in lines[5:8]] == [["v4", "75.2%"], ["v5", "75.2%"], ["v7", "24.8%"]]
    assert "  and 2 more partitions, with 38.8% of the weights. --limit lists more." in lines


def test_csv_has_a_row_for_each_member_of_each_community(cli, example):
    rows = list(csv.DictReader(io.StringIO(cli.text("search", example, *QUESTION, "--format", "csv"))))
    assert list(rows[0]) == ["partition", "share", "w_x1", "w_x2", "w_x3", "rank", "user"]
    assert [row["user"] for row in rows if (row["partition"], row["rank"]) == ("2", "1")] == users("2367")
    assert len(rows) == sum(len(community) for _, chain in PAPERS_ANSWER for community in chain)


def test_a_stream_gives_the_cells_of_the_same_answer(cli, example):
    cells = [json.loads(line) for line in cli.text("search", example, *QUESTION, "--stream").splitlines()]
    for share, chain in PAPERS_ANSWER:
        total = sum(cell["share"] for cell in cells if cell["communities"] == chain)
        assert total == pytest.approx(share, abs=0.003)


def test_every_part_of_a_question_reaches_the_search(cli, example):
    flags = ["--where", "x1 >= x2", "--scale", "rank", "--invert", "x3", "--cohesion", "truss"]
    answer = cli.json("search", example, *QUESTION, *flags)
    asked = [answer[key] for key in ("where", "scale", "invert", "cohesion", "t", "top")]
    assert asked == [["x1 >= x2"], "rank", ["x3"], "truss", 9, 2]


def test_core_lists_the_maximal_community(cli, example):
    core = cli.json("core", example, *ASKED)
    assert (core["users"], core["friendships"], core["reason"]) == (users("1234567"), 14, None)
    assert core["seconds"].keys() == {"distance", "core"}
    assert cli.text("core", example, *ASKED, "--format", "csv").split() == ["user", *users("1234567")]


@pytest.mark.parametrize("format", ["table", "json", "csv"])
@pytest.mark.parametrize("words", [["core"], ["search", "-w", "x1"]])
def test_no_such_community_is_an_answer_with_a_reason(cli, example, words, format):
    outcome = cli(*words, example, *ASKED, "-k", 6, "--format", format)
    assert outcome.status == 0
    assert all(
        words in " ".join((outcome.out + outcome.err).split())
        for words in ("Only 4 of the 6 friends", "with 3 friends each")
    )


def test_a_huge_unfinished_answer_is_short_and_says_what_it_is(cli, name):
    cli.text("generate", name, "--users", 1500, "--friendships", 15000, "--junctions", 0, "--dimensions", 6)
    query = cli.json("datasets", name)[0]["suggestion"]["query"][0]
    weights = [word for number in range(1, 7) for word in ("-w", f"x{number}")]
    outcome = cli("search", name, "-q", query, "-k", 5, *weights, "--top", 20, "--memory", 2)
    assert outcome.out.startswith("Incomplete: ")
    assert "estimates" in outcome.out
    assert len(outcome.out.splitlines()) < 60
    assert "raise --memory" in outcome.err


def test_a_taken_result_name_is_refused_until_replace_is_given(cli, example, unique_name):
    search = ["search", example, *QUESTION, "--save", unique_name()]
    cli.text(*search)
    assert "--replace" in cli.refusal(*search)
    assert (
        cli.json(*search, "--replace", "--top", 1)["top"]
        == cli.json("results", "show", search[-1])["top"]
        == 1
    )
