"""Datasets by pattern, against NetworkX on the same graph."""

from datetime import date

import pytest

from mac_neo.errors import InputError, NotFoundError
from mac_neo.store.reading import patterns
from mac_neo.store.reading.name_search import find_by_name
from mac_neo.store.reading.names import user_names
from mac_neo.store.reading.users import find_by_prefix, user_points
from tests.remedies import alone
from tests.store.club import MET, core_of, metres
from tests.store.cores import advised_core, fetch_core
from tests.store.networks import as_sets

POINT = "point({latitude: user.lat, longitude: user.lon})"


def ties(club):
    """Flags, with the friendships that they mean. Some use names that our statements use too."""
    hosted = [(host, guest) for host, event in zip(club.hosts, club.events) for guest in event]
    older = [(a, b) for a, b in club.met() if club.people[str(a)]["age"] > 30]
    return {
        "types": ({"friend_type": ["KNOWS", "LIKES"]}, club.ties["KNOWS"] + club.ties["LIKES"]),
        "met": ({"friend_pattern": club.own(MET)}, club.met()),
        "lately": (
            {"friend_pattern": "(user)-[:WENT]->(node)<-[:WENT]-(friend) WHERE node.year >= 2010 // lately"},
            club.met(slice(10, None)),
        ),
        "hosted": ({"friend_pattern": "(user)-[:HOSTED]->(ahead), (friend)-[:WENT]->(ahead)"}, hosted),
        "older": ({"friend_pattern": club.own(MET) + " WHERE user.age > 30"}, older),
    }


@pytest.mark.parametrize("tie", ["types", "met", "lately", "hosted", "older"])
def test_cores_equal_those_of_networkx(db, connection, cypher, name, club, tie):
    flags, pairs = ties(club)[tie]
    report = db.attach(name, **club.flags, **flags, location=POINT)
    assert report["friendships"] == len({frozenset(pair) for pair in pairs if pair[0] != pair[1]})
    assert cypher("MATCH (d:MacDataset {name: $name}) RETURN d.format", name=name) == [[2]]
    places = {user: (held["lat"], held["lon"]) for user, held in club.people.items()}
    answered = 0
    for user, k, t in [
        ("3", 2, None),
        ("75", 3, None),
        ("8", 2, 12_000),
        ("41", 1, 7_000),
        ("20", 4, 15_000),
    ]:
        near = t and [other for other in places if metres(places[user], places[other]) <= t]
        for warm in (False, True):
            if not warm:
                connection.kept.clear()
            core = fetch_core(connection, name, [user], k, t)
            assert as_sets(core) == core_of(pairs, [user], k, near), (user, k, t, warm)
        answered += len(core.graph) > 0
    assert answered >= 2
    largest = max(k for k in range(1, 30) if core_of(pairs, ["3"], k)[0])
    assert alone(advised_core(connection, name, ["3"], 50), "k") == largest


def test_an_edit_shows_in_the_next_search(db, name, club):
    db.attach(name, **club.flags, friend_pattern=club.own(MET))
    for _ in range(2):
        assert len(db.core(name, "3", k=2).edges) == len(core_of(club.met(), ["3"], 2)[1])
    club.run("MATCH (e:Event) WHERE e.year < 2005 DETACH DELETE e")
    assert len(db.core(name, "3", k=2).edges) == len(core_of(club.met(slice(5, None)), ["3"], 2)[1])


def test_attributes_are_computed_and_dates_count_in_days(db, name, club):
    computed = {
        "events": "COUNT { (user)-[:WENT]->(value) }",
        "noon": "datetime({date: user.joined, hour: 13, timezone: '+01:00'})",
        "evening": "localdatetime({date: user.joined, hour: 18})",
        "stay": "duration({days: user.no, hours: 6})",
        "age": "CASE WHEN user.no <> 7 THEN 2 * user.age END",
    }
    db.attach(name, **club.flags, friend_pattern=club.own(MET), attribute=computed)
    core = db.core(name, "3", k=2)
    assert "7" in core.ids
    for place, user in enumerate(core.ids):
        held = club.people[user]
        days = (held["joined"] - date(1970, 1, 1)).days
        expected = {"joined": days, "noon": days + 0.5, "evening": days + 0.75, "stay": held["no"] + 0.25}
        expected["events"] = sum(held["no"] in event for event in club.events)
        assert {key: core.attributes[key][place] for key in expected} == expected
    weighed = fetch_core(db.connection, name, ["3"], 2, attributes=["age", "joined"])
    assert as_sets(weighed) == core_of(club.met(), ["3"], 2, set(club.people) - {"7"})
    assert weighed.graph.attributes["age"].tolist() == [2 * club.people[u]["age"] for u in weighed.graph.ids]


def test_those_who_fail_the_user_filter_are_no_users(db, connection, name, club):
    club.run("CREATE (:Guest {no: 3, active: false})")
    flags = {"friend_pattern": club.own(MET), "user_filter": "user.active", "location": POINT}
    report = db.attach(name, **club.flags, **flags)
    active = [user for user, held in club.people.items() if held["active"]]
    assert report["users"] == len(active)
    assert any("cannot link to them: 1" in warning for warning in report["warnings"])
    for t in (None, 1e6):
        assert as_sets(fetch_core(connection, name, ["3"], 3, t)) == core_of(club.met(), ["3"], 3, active)
    with pytest.raises(NotFoundError, match="'5' fails its user_filter"):
        db.core(name, "5", k=1)
    assert find_by_prefix(connection, name, "5", 3) == ["51", "52", "53"]
    assert user_names(connection, name, ["5", "3"]) == {"3": "Name 3"}
    assert user_points(connection, name, ["3"]) == {"3": (club.people["3"]["lon"], club.people["3"]["lat"])}


@pytest.mark.parametrize(("day", "readings"), [("date()", 3), ("date('2030-01-01')", 1)])
def test_what_depends_on_the_clock_is_not_kept(db, name, club, monkeypatch, day, readings):
    db.attach(name, **club.flags, friend_pattern=f"{club.own(MET)} WHERE user.joined <> {day}")
    calls, read_friends = [], patterns.read_friends
    monkeypatch.setattr(patterns, "read_friends", lambda *given: calls.append(1) or read_friends(*given))
    for _ in range(3):
        db.core(name, "3", k=1)
    assert len(calls) == readings


def test_only_and_exclude_apply_before_the_core_is_taken(db, connection, name, club):
    events = {"events": "COUNT { (user)-[:WENT]->() }"}
    db.attach(name, **club.flags, friend_pattern=club.own(MET), attribute=events, location=POINT)
    for only, passes in [
        (["age >= 18", "age < 55.5"], lambda held: 18 <= held["age"] < 55.5),
        (['city != "York"'], lambda held: held["city"] == "Leeds"),
        (["city = York"], lambda held: held["city"] == "York"),
        (["active = true", "joined > 2020-01-11"], lambda held: held["active"] and held["no"] > 10),
        (["events != 2"], lambda held: sum(held["no"] in event for event in club.events) != 2),
        ([], lambda held: True),
    ]:
        for query, t in [("20", None), ("3", None), ("3", 1e6)]:
            kept = {query, *(user for user, held in club.people.items() if passes(held))} - {"4", "81"}
            core = fetch_core(connection, name, [query], 1, t, only=only, exclude=["4", "81"])
            assert as_sets(core) == core_of(club.met(), [query], 1, kept), only
            deeper = fetch_core(connection, name, [query], 2, t, only=only, exclude=["4", "81"])
            assert set(deeper.graph.ids) == core_of(club.met(), [query], 2, kept)[0]
    for options, said in [
        ({"only": "agee > 1"}, "Did you mean 'age'"),
        ({"only": "zzz > 1"}, "Choose from 'active', 'age'"),
        ({"only": "city = 1"}, "put the value in quotes"),
        ({"only": "age = '1'"}, "leave out the quotes"),
        ({"exclude": "3"}, "is a query user"),
        ({"exclude": "nobody"}, "no user 'nobody'"),
    ]:
        with pytest.raises(InputError, match=said):
            fetch_core(connection, name, ["3"], 1, **options)
    assert not fetch_core(connection, name, ["3"], 1, only="""city = "' OR true //" """).graph.ids


def test_users_are_placed_by_a_pattern_on_roads_of_several_types(db, connection, name, club):
    club.run(
        "UNWIND range(0, 9) AS i CREATE (c:Corner {code: i}) WITH c ORDER BY c.code WITH collect(c) AS cs "
        "FOREACH (i IN range(0, 8) | FOREACH (a IN [cs[i]] | FOREACH (b IN [cs[i + 1]] | "
        "  FOREACH (_ IN [x IN [1] WHERE i % 2 = 0] | CREATE (a)-[:LANE {cost: 1}]->(b)) "
        "  FOREACH (_ IN [x IN [1] WHERE i % 2 = 1] | CREATE (a)-[:PATH {cost: 1}]->(b))))) "
        "WITH cs MATCH (p:Member|Guest) WITH p, cs[p.no % 10] AS c "
        "CREATE (p)-[:LIVES]->(:Address)-[:ON]->(c)"
    )
    roads = {"junction_label": club.own("Corner"), "road_type": ["LANE", "PATH"], "junction_id": "code"}
    flags = {**club.flags, **roads, "friend_pattern": club.own(MET), "cost_unit": "km"}
    with pytest.raises(
        InputError, match=r"would work: .*at_pattern='\(user\)-\[:LIVES\]->.*:ON\]->\(junction\)'"
    ):
        db.attach(name, **flags)
    report = db.attach(name, **flags, at_pattern="(user)-[:LIVES]->()-[:ON]->(junction)")
    assert (report["placed"], report["roads"], report["unit"]) == (90, 9, "km")
    for indexed in (False, True):
        if indexed:
            db.index(name)
        for centre, options in [(3, {}), (5, {"near_junction": "5"})]:
            near = [user for user in club.people if abs(int(user) % 10 - centre) <= 3]
            core = fetch_core(connection, name, ["3"], 2, 3, **options)
            assert (as_sets(core), core.warnings) == (core_of(club.met(), ["3"], 2, near), [])


def test_a_crowded_middle_node_is_refused_by_name_and_a_popular_user_is_not(db, name, club, monkeypatch):
    monkeypatch.setattr(patterns, "MOST_NEIGHBOURS", 8)
    for tie in ("hosted", "met"):
        flags, pairs = ties(club)[tie]
        db.attach(name, **club.flags, **flags, replace=True)
        assert as_sets(fetch_core(db.connection, name, ["3"], 2)) == core_of(pairs, ["3"], 2)
    club.run("MATCH (e:Event {year: 2001}), (p:Guest) MERGE (p)-[:WENT]->(e)")
    with pytest.raises(InputError, match=r"title: 'Event 1'.*limit is 8 friends"):
        db.core(name, "3", k=2)
    with pytest.raises(InputError, match="'Event 1'"):
        db.attach(name, **club.flags, **ties(club)["hosted"][0], replace=True)
    mended = "(user)-[:WENT]->(m)<-[:WENT]-(friend) WHERE COUNT { (m)--() } <= 8"
    assert db.attach(name, **club.flags, friend_pattern=mended, replace=True)["friendships"]


def test_too_many_friendships_are_refused(db, name, club, monkeypatch):
    monkeypatch.setattr(patterns, "MOST_FRIENDSHIPS", 1000)
    with pytest.raises(InputError, match="90 users about 89 friends each"):
        db.attach(name, **club.flags, friend_pattern=club.own("(user), (friend:Member|Guest)"))


def test_results_are_saved_opened_and_labelled(db, name, club, unique_name):
    flags = {"friend_pattern": club.own(MET), "user_filter": "user.active", "location": POINT}
    db.attach(name, **club.flags, **flags, attribute={"events": "COUNT { (user)-[:WENT]->() }"})
    answer = db.search(name, "3", k=2, t=12_000, weights={"age": None, "events": None})
    db.save(answer, result := unique_name())
    opened = db.result(result)
    assert (opened.shares, opened.warnings) == (answer.shares, answer.warnings)
    db.label(result, label := unique_name("Chosen"))
    chosen = club.run(f"MATCH (p:{label}) RETURN toString(p.no)")
    assert {user for (user,) in chosen} == set(answer.partitions[0].communities[0])


def test_names_are_read_and_found(db, connection, name, club):
    club.run(
        "MATCH (p:Member) WHERE p.no < 4 SET p.nick = ['Ada King', 'Ada King', 'Ida Kingsley', 'Bo'][p.no]"
    )
    db.attach(name, **club.flags, friend_type="KNOWS")
    assert list(user_names(connection, name, ["80", "nobody", "2"]).items()) == [
        ("80", "Name 80"),
        ("2", "Name 2"),
    ]
    db.attach(name, **club.flags, friend_type="KNOWS", name_property="nick", replace=True)
    assert user_names(connection, name, ["3", "4"]) == {"3": "Bo"}
    assert find_by_name(connection, name, "Ada King") == (
        {"0": "Ada King", "1": "Ada King"},
        {"2": "Ida Kingsley"},
    )
    assert find_by_name(connection, name, "kingsley") == ({}, {"2": "Ida Kingsley"})
    assert next(iter(find_by_name(connection, name, "Ida Kinsgley").nearest)) == "2"
    assert find_by_name(connection, name, "Zed") == ({}, {})
