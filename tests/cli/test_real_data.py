"""Answers on public data, known from separate implementations of the definitions."""

import os
from pathlib import Path

import pytest

from tests.cli.conftest import stored_members

DATA = Path(os.environ.get("MAC_NEO_DATA", ""))
pytestmark = pytest.mark.skipif(not (DATA / "gowalla").is_dir(), reason="MAC_NEO_DATA names no real data")


def assert_groups(answer, count, *largest):
    """Each of the largest is its share, and the users whom it adds to the query."""
    assert (answer["complete"], answer["partition_count"]) == (True, count)
    for partition, (share, added) in zip(answer["partitions"], largest):
        assert partition["share"] == pytest.approx(share, abs=0.002)
        assert set(partition["communities"][0]) == {*answer["query"], *added.split()}


def test_gowalla_on_californias_roads(cli, cypher, name):
    loaded = cli.json(
        *["load", name, "--cost", "metres", "--snap", "junction"],
        *["--friends", DATA / "gowalla/Gowalla_social_relations.txt", "--users", DATA / "gowalla/users.csv"],
        *["--roads", DATA / "california/cal.cedge", "--junctions", DATA / "california/cal.cnode"],
    )
    assert loaded["placed"] == 3085
    question = ["-k", 4, "-t", 30000, "-w", "checkins=0.1:0.5", "-w", "places=0.1:0.4", "-w", "regions"]
    known = [
        (["-q", 2377, "-q", 787], {"users": 279, "friendships": 1303}, [48, 96], [136, 138, 142]),
        (["-q", 1, "-q", 950], {"users": 21, "friendships": 64}, [3, 4], [11, 19, 20]),
    ]
    for query, core, counts, sizes in known:
        search = ["search", name, *query, *question]
        best, top = cli.json(*search), cli.json(*search, "--top", 3, "--save", name, "--replace")
        assert (top["core"], [best["partition_count"], top["partition_count"]]) == (core, counts)
        chain = cli.json("results", "at", name, "-w", "checkins=0.317", "-w", "places=0.229")["communities"]
        assert [len(community) for community in chain] == sizes
        assert stored_members(cypher, name, rank=3) == sorted(top["partitions"][0]["communities"][2])
    assert sorted(map(int, chain[0])) == [1, 730, 848, 897, 950, 956, 1015, 2749, 3057, 6070, 6145]

    search = ["search", name, "-q", 2377, "-q", 787, "-t", "30km", "--scale", "rank"]
    search += ["-w", "checkins", "-w", "places", "-w", "regions"]
    small = cli.json(*search, "-k", 3, "--size", ":6")
    assert_groups(small, 2, (0.918, "33 324 371"), (0.082, "257 371 2915 2930"))
    assert_groups(cli.json(*search, "-k", 3, "--size", 10), 4, (0.432, "33 324 352 363 731 2014 2056 2358"))
    none = cli.json(*search, "-k", 4, "--size", ":6")
    assert_groups(none, 0)
    assert any(remedy["change"] in ({"size": 7}, {"size": 8}) for remedy in none["remedies"])
    assert cli.json(*search, "-k", 4, "--size", 8)["partitions"]
    assert cli.text(*search, "-k", 3).endswith("add --size 10.\n")


def test_twitch_without_roads(cli, cypher, name):
    files = ["--friends", DATA / "twitch/DE_edges.csv", "--users", DATA / "twitch/DE_target.csv"]
    assert "new_id" in cli.refusal("load", name, *files)
    cli.text("load", name, *files, "--id-column", "new_id")
    question = ["-q", 9206, "-q", 7787, "-k", 10, "--scale", "minmax", "-w", "days=0.2:0.8", "-w", "views"]
    answer = cli.json("search", name, *question, "--save", name)
    assert (answer["core"], answer["partition_count"]) == ({"users": 6008, "friendships": 136998}, 24)
    assert len(cli.json("results", "at", name, "-w", "days=0.5")["communities"][0]) == 46
    assert stored_members(cypher, name) == sorted(answer["partitions"][0]["communities"][0])

    question = ["-q", 9206, "-q", 7787, "-k", 3, "--scale", "rank", "-w", "days", "-w", "views", "--size", 8]
    assert_groups(cli.json("search", name, *question), 18, (0.243, "2145 2684 5923 7715 8554 9060"))
