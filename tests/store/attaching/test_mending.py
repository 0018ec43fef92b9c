"""A wrong or incomplete attach names its fault, and ends in a command that works."""

import shlex

import pytest

from mac_neo.errors import InputError
from mac_neo.spelling import read_in
from mac_neo.store.datasets.dataset import find_dataset
from mac_neo.store.datasets.fragments import meets_results
from tests.cli.conftest import cli  # noqa: F401
from tests.store.club import MET

SNAPPING = {"at_type": None, "snap": "road"}


def follow(command_line, refusal):
    """Runs the command that a refusal ends in."""
    program, *words = shlex.split(str(refusal).split("This would work: ")[1])
    assert program == "mac-neo"
    return command_line.json(*words)


@pytest.mark.parametrize(
    ("wrong", "said", "proposed"),
    [
        ({"user_id": None, "friend_type": None}, "--user-id is missing", "--user-id no --friend-type"),
        ({"friend_type": None}, "For --friend-pattern, choose from '(user)-[:WENT]->", "latitude: user.lat,"),
        ({"friend_type": "WENT"}, ": it leads to 'Event_", "--friend-pattern '(user)-[:WENT]->"),
        ({"friend_type": ["KNOWS", "likes"]}, "No 'likes' joins", "--friend-type KNOWS --friend-type LIKES"),
        ({"user_id": "n", "user_filter": "user.active // paid\nAND true"}, "as 'n'", "active  AND true"),
        ({"name_property": "nme"}, "as 'nme'", "--name-property name"),
        ({"one_way": True}, "--junction-label is missing", "--friend-type KNOWS"),
        ({"user_filter": "user.age >"}, "--user-filter does not work: Invalid input", "KNOWS"),
        ({"user_filter": "user.age > 99"}, "--user-filter holds for no user", "KNOWS"),
        ({"location": "user.age"}, "--location gives no user a point", "longitude: user.lon"),
        ({"location": "point({latitude: 9 * user.lat, longitude: 0})"}, "--location does not work", "KNOWS"),
        (
            {"attribute": {"a": "user.age", "b": "1 / (user.no - 80)"}},
            "'b' does not work: / by zero",
            "a=user.age",
        ),
        ({"attribute": {"a": "user.nothing"}}, "--attribute 'a' gives no user a number", "KNOWS"),
        ({"attribute": {"a": "count(user)"}}, "--attribute 'a' does not work", "KNOWS"),
        ({"attribute": {"a": "u.age"}}, "Variable `u` not defined", "KNOWS"),
        ({"friend_pattern": "(user)--(other)"}, "Variable `friend` not defined", "--friend-"),
        ({"friend_pattern": "(user)-[:NONE]-(friend)"}, "--friend-pattern joins no two users", "--friend-"),
        (
            {"friend_pattern": "(user)--(friend) SET user.age = 0"},
            "--friend-pattern does not work",
            "--friend-",
        ),
    ],
)
def test_the_proposed_command_works(db, cli, name, club, wrong, said, proposed):  # noqa: F811
    with pytest.raises(InputError) as refusal, read_in("command line"):
        db.attach(
            name, **club.flags | {"friend_type": None if "friend_pattern" in wrong else "KNOWS"} | wrong
        )
    problem, command = str(refusal.value).split("This would work: ")
    assert said in problem
    assert proposed in command
    assert "NEO4J_URI" not in problem
    assert db.connection.read(lambda tx: find_dataset(tx, name)) is None
    assert follow(cli, refusal.value)["friendships"]


def test_a_name_alone_gets_a_command(cli, name, club):  # noqa: F811
    assert follow(cli, cli.refusal("attach", name))["friendships"]


def test_several_wrong_names_are_mended_at_once(db, name, team):
    with pytest.raises(InputError, match="For user_label, choose from") as refusal:
        db.attach(name, **{flag: value + "s" for flag, value in team.flags.items()})
    report = eval(str(refusal.value).split("This would work: ")[1], {"db": db})
    assert (report["roads"], report["placed"]) == (2, 4)


def test_a_proposed_call_keeps_the_fragments_as_they_are(db, name, club):
    given = {
        "user_filter": "user.name <> ' --replace' // all\nAND true",
        "attribute": {"a": 'size("--snap")'},
    }
    with pytest.raises(InputError, match=r"^friend_type or friend_pattern is missing") as refusal:
        db.attach(name, **club.flags, **given)
    call = str(refusal.value).split("This would work: ")[1]
    assert all(f"{keyword}={value!r}" in call for keyword, value in given.items())
    assert "a" in eval(call, {"db": db})["attributes"]


def test_no_flag_drops_a_repeated_value_unseen(cli, name, club):  # noqa: F811
    words = [
        "attach",
        name,
        "--user-label",
        club.own("Member"),
        "--user-label",
        club.own("Guest"),
        "--user-id",
        "no",
    ]
    words += ["--friend-pattern", club.own(MET)]
    assert "defines 'a' twice" in cli.refusal(*words, "--attribute", "a=1", "--attribute", "a=2")
    assert "NAME=EXPRESSION" in cli.refusal(*words, "--attribute", "COUNT { (user) WHERE user.no = 1 }")
    assert "Give one of them" in cli.refusal(*words, "--friend-type", "KNOWS")
    report = cli.json(*words, "--attribute", "a=user.no = 1", "--attribute", "b=2")
    assert (report["users"], {"a", "b"} <= set(report["attributes"])) == (90, True)
    overridden = cli(*words[:2], "--user-id", "nothing", *words[2:], "--replace")
    assert overridden.status == 0 and "--user-id takes one value" in overridden.err


def test_a_fragment_that_a_saved_result_would_change_gets_a_warning(db, name, club):
    attribute = {"all": "COUNT { (user)--() }", "known": "COUNT { (user)-[:KNOWS]-() }"}
    report = db.attach(name, **club.flags, friend_type="KNOWS", attribute=attribute)
    (warning,) = [text for text in report["warnings"] if "any type" in text]
    assert warning.startswith("attribute 'all' ") and warning.endswith("save with links=False.")
    for weighed, changes in ("known", False), ("all", True):
        db.save(db.search(name, "3", k=1, weights=[weighed]), f"{name}_{weighed}")
        assert db.result(f"{name}_{weighed}").graph_changed == changes


def test_only_untyped_steps_that_can_end_at_a_user_meet_results():
    meeting = ["(user)--()--(friend)", "(user:A)<-[r]-()-[:B]->(friend)", "COUNT { ()-[*1..2]->(user) }"]
    others = ["(user)--(friend)", "(user)-->()<--(friend)", "user.a = '(user)--()'", "(user)-[:A]->(m)--()"]
    assert list(filter(meets_results, meeting + others)) == meeting


def test_nobody_is_snapped_to_a_junction_without_a_road(db, name, team):
    team.run("CREATE (:Stop {n: 4, at: point({longitude: 0.0025, latitude: 0.001})})")
    db.attach(name, **team.flags, snap="junction")
    assert "12" in db.core(name, "1", k=1, t=0).ids
    assert any(
        "junction that has no road" in text
        for text in db.attach(name, **team.flags, replace=True)["warnings"]
    )


def test_a_snap_that_places_nobody_is_refused(db, name, team):
    with pytest.raises(InputError, match="every user with a point is farther than max_snap=1 "):
        db.attach(name, **team.flags | SNAPPING, max_snap=1)
    assert "than max_snap=1 " in db.attach(name, **team.flags, snap="road", max_snap=1)["warnings"][0]
    team.run("MATCH (p:Person {`the id`: 12}) SET p.lat = p.at.y, p.lng = p.at.x, p.at = point({x: 0, y: 0})")
    with pytest.raises(InputError, match="points are cartesian"):
        db.attach(name, **team.flags | SNAPPING, replace=True)
    team.run("MATCH (p:Person) REMOVE p.at")
    with pytest.raises(InputError, match=r"no user has a point.*location='point\(.*user.lng"):
        db.attach(name, **team.flags | SNAPPING, replace=True)
    computed = "point({latitude: user.lat, longitude: user.lng})"
    assert db.attach(name, **team.flags | SNAPPING, location=computed, replace=True)["placed"] == 1
