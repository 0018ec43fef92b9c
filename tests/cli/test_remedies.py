"""Every remedy is followed as it is printed, and as the JSON has it."""

import random
import shlex

import pytest

from mac_neo.readers.synthetic.town import town
from mac_neo.store.writing.load import write_network
from tests.cli.test_real_data import DATA


def follow(cli, db, name, network_users, questions, wanted):
    """Returns the options that were changed. Somebody with a friend can always be given an answer."""
    empty, helped, changed = 0, 0, set()
    for asked in questions:
        words = ["search", name, *flags(asked)]
        answer = db.search(name, **asked, seconds=5).to_dict(1)
        if not answer["reason"]:
            assert answer["remedies"] == []
            continue
        printed = cli.text(*words)
        commands = [shlex.split(line)[1:] for line in printed.splitlines() if line.startswith("  mac-neo ")]
        assert max(len(commands), len(answer["remedies"])) <= 3 and "core" not in answer["reason"]
        followed = [cli.json(*command, "--seconds", 2, "--limit", 1) for command in commands]
        for command, each in zip(commands, followed):
            assert each["reason"] is None and (each["partitions"] or each["unproved"]), command
        # On a busy machine, time may cut the two looks for remedies short at different points.
        if not any("Time ran out" in " ".join(text.split()) for text in (printed, answer["reason"])):
            for each, remedy in zip(followed, answer["remedies"], strict=True):
                again = db.search(name, **asked | remedy["change"], seconds=0.2)
                assert again.question.to_dict().items() <= each.items(), remedy
                changed |= remedy["change"].keys()
        if network_users & set(asked["query"]):
            empty, helped = empty + 1, helped + bool(commands)
        if empty == wanted:
            break
    assert empty == wanted and helped >= 0.95 * empty
    return changed


def flags(asked):
    for name, value in asked.items():
        flag = {"query": "-q", "k": "-k", "t": "-t", "weights": "-w"}.get(name, f"--{name}")
        for item in value if isinstance(value, list) else [] if value is None else [value]:
            yield from (flag, item)


def test_on_the_demo(cli, db, name):
    demo, draw = town(), random.Random(0)
    write_network(db.connection, name, demo)
    users = demo.user_ids

    def questions():
        while True:
            *query, left_out = draw.sample(users, draw.choice([2, 3, 3, 4]))
            yield {
                "query": query,
                "k": draw.choice([2, 3, 3, 5]),
                "t": draw.choice(["300m", "900m", "1.5km", None]),
                "size": draw.choice([6, 6, "6:8", 30, None]),
                "weights": ["rating=20%:50%", "activity"],
                "only": draw.choice([[], [], ["rating >= 9.9"], ["rating > 6 AND NOT activity < 5"]]),
                "exclude": draw.choice([[], [left_out]]),
            }

    with_friends = {users[user] for user in demo.friendships.ravel()}
    assert follow(cli, db, name, with_friends, questions(), 150) >= {"t", "k", "size", "only", "query"}


@pytest.mark.skipif(not (DATA / "gowalla").is_dir(), reason="MAC_NEO_DATA names no real data")
def test_on_gowalla(cli, db, cypher, name):
    files = {"friends": "gowalla/Gowalla_social_relations.txt", "users": "gowalla/users.csv"}
    files |= {"roads": "california/cal.cedge", "junctions": "california/cal.cnode"}
    db.load(name, cost="metres", index=False, **{part: DATA / path for part, path in files.items()})
    placed = (
        "MATCH (u:User {dataset: $name}) WHERE (u)-[:AT]->() AND (u)-[:FRIEND]-() RETURN u.id ORDER BY u.id"
    )
    users, draw = [user for (user,) in cypher(placed, name=name)], random.Random(0)

    def questions():
        while True:
            yield {
                "query": draw.sample(users, draw.choice([1, 1, 2])),
                "k": draw.choice([2, 3, 4, 6]),
                "t": draw.choice(["5km", "30km", "100km"]),
                "size": draw.choice([8, 8, None]),
                "weights": ["places=0.4:0.5", "regions"],
                "only": draw.choice([[], [], ["checkins > 100"]]),
            }

    assert follow(cli, db, name, set(users), questions(), 50) >= {"t", "k", "only", "query"}


def test_users_are_called_by_name_and_their_text_stays(cli, db, name, tmp_path):
    (tmp_path / "users.csv").write_text("id,name,s,lat,lon\n1,DJ -k,1,0.001,10\n2,Bo,2,0.013,10\n3,Cy,3,,\n")
    (tmp_path / "friends.csv").write_text("source,target\n1,2\n1,3\n")
    db.load(name, users=tmp_path / "users.csv", friends=tmp_path / "friends.csv")
    asked = {"k": 1, "t": "1km", "weights": ["s"]}
    answer = db.search(name, ["DJ -k", "Bo"], **asked)
    assert answer.reason == "It is 1335 m from Bo to DJ -k, and the limit is 1000 m."
    assert answer.remedies[0] == {"text": "Ask for a community within 1335 m.", "change": {"t": 1335}}
    db.save(answer, name)
    assert db.result(name).remedies == answer.remedies
    assert db.why(name, "Bo", "DJ -k", **asked)["message"] == "Too far from DJ -k: raise t to 1335m."
    assert "The query user Cy has no place" in db.why(name, "Bo", ["1", "Cy"], **asked)["message"]
    printed = cli.text("why", name, "Bo", "-q", "DJ -k", "-k", 1, "-t", "1km", "-w", "s")
    assert cli.json(*shlex.split(printed.splitlines()[-1])[1:])["shares"] == {"1": 1, "2": 1}
