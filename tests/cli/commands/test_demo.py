import shlex
from urllib.parse import parse_qs, urlsplit

from mac_neo.cli.commands import demo
from mac_neo.local_db import server
from mac_neo.readers.synthetic.town import DEMO_QUESTION


def test_the_demo_explains_saves_and_can_be_run_again(cli, cypher, monkeypatch, name, neo4j_server):
    monkeypatch.setattr(demo, "NAME", name)
    monkeypatch.setattr(demo, "DOMINANCE", f"{name}-dominance")
    text = cli.text("demo")
    assert cli.text("demo") == text
    assert "table for 8" in " ".join(text.split())
    assert all(user in " ".join(text.split()) for user in cli.json("results", "show", name)["shares"])
    assert {summary["name"]: summary["extras"] for summary in cli.json("results", "list", name)} == {
        name: [],
        f"{name}-dominance": ["dominance"],
    }
    embedded = server.status()
    assert (embedded.password if embedded.uri == neo4j_server.uri else "your password") in " ".join(
        text.split()
    )
    (link,) = (word for word in text.split() if "/browser/" in word)
    drawn = [user["name"] for (user,) in cypher(parse_qs(urlsplit(link).query)["arg"][0])]
    assert drawn == sorted(cli.json("results", "show", name)["partitions"][0]["communities"][0])
    serve, *suggested = (shlex.split(line)[1:] for line in text.splitlines() if line.startswith("  mac-neo "))
    assert serve == ["serve"]
    for words in suggested:
        assert DEMO_QUESTION["query"][0] in cli.text(*words)


def test_a_dataset_in_which_the_demo_finds_nothing_is_left_alone(cli, monkeypatch, name, tmp_path):
    monkeypatch.setattr(demo, "NAME", name)
    hosts, scores = DEMO_QUESTION["query"], list(DEMO_QUESTION["weights"])
    rows = {
        "friends": [["source", "target"], hosts],
        "users": [["id", "junction", *scores], *([host, "a", *"1" * len(scores)] for host in hosts)],
        "roads": [["source", "target", "cost"], ["a", "b", "1"]],
    }
    for part, lines in rows.items():
        (tmp_path / part).write_text("\n".join(map(",".join, lines)))
    cli.text("load", name, *(word for part in rows for word in (f"--{part}", tmp_path / part)))
    assert f"mac-neo drop {name}" in cli.refusal("demo")
    assert cli.json("datasets", name)[0]["users"] == len(hosts)


def test_the_demo_adds_nothing_to_a_teams_own_users(cli, cypher, monkeypatch, name):
    monkeypatch.setattr(demo, "NAME", name)
    cypher("CREATE (:User {own: $name})", name=name)
    try:
        assert "Unset NEO4J_URI" in cli.refusal("demo")
    finally:
        cypher("MATCH (u:User {own: $name}) DELETE u", name=name)
