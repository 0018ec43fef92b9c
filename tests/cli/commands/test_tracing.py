"""Tracing contacts, as the manual has it, and the parameters of a dataset's fragments."""

import shlex
from datetime import date

import pytest

import mac_neo
from tests.manual import blocks, commands, page, run_sessions, runs

ASKED = ["--around", "Ana", "--size", 2, "-k", 1, "-w", "friends()"]


@pytest.fixture
def text(name):
    return page("trace-contacts.md", visits=name, cluster=name)


@pytest.fixture
def visits(cli, cypher, name, text):
    cypher(blocks(text, "cypher")[0])
    assert cli(*commands(text)[0]).status == 0
    yield name
    cypher("MATCH (n:Resident|Venue) DETACH DELETE n")


def contacts(db, dataset, case, **asked):
    answer = db.search(dataset, around=case, k=1, size=2, weights=["knows()"], only="knows() > 0", **asked)
    return " ".join(answer.graph.ids)


@runs("trace-contacts.md", "console", "cypher")
def test_the_page_on_tracing(cli, cypher, visits, text):
    assert run_sessions(cli, text) == 1
    _, drawing, listing = blocks(text, "cypher")
    assert {path.end_node["name"] for (path,) in cypher(drawing)} == {"Cy", "Dee", "Eli"}
    assert [contact for contact, _ in cypher(listing)] == ["Cy", "Dee", "Eli", "Hal"]


@pytest.mark.parametrize("max_age", [0, 600])
def test_no_cache_mixes_two_values(db, visits, max_age):
    expected = {None: "Bo Cy Dee Eli Fay Gus Hal", 10: "Bo Cy Dee Eli Hal", 13: "Bo Cy Eli"}
    for day in [None, 10, 13] * 3:
        param = {"since": date(2025, 3, day)} if day else {}
        assert contacts(db, visits, "Ana", param=param, max_age=max_age) == expected[day]


def test_a_value_is_echoed_and_stored_in_its_type(cli, db, cypher, visits):
    echoed = cli.json("search", visits, *ASKED, "--param", "since=2025-03-13", "--save", visits)
    assert (echoed["param"], echoed["around"]) == ({"since": "2025-03-13"}, ["Ana"])
    assert contacts(db, visits, "Ana", param=echoed["param"]) == "Bo Cy Eli"
    saved = db.result(visits)
    assert (saved.question.param, saved.graph_changed) == ({"since": date(2025, 3, 13)}, False)
    assert cypher("MATCH (n:MacResult|MacDataset {name: $name}) RETURN n.format", name=visits) == [[3], [3]]
    (described,) = db.datasets(visits)
    assert (described["param"], described["attributes"]) == ({"since": "2025-03-01"}, {})
    assert "jaccard(venues)" in described["derived_attributes"]


def test_a_dataset_with_no_numbers_gets_a_question_that_works(cli, visits):
    words = shlex.split(cli.text("datasets", visits).splitlines()[-1])
    assert cli.json(*words[1:])["partitions"]


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["--param", "until=3"], "no parameter 'until'. Choose from 'since'."),
        (["--param", "since=14"], "takes a date, such as 2025-03-01, and not 14."),
        (["--param", "since=2025-03-10T08:00"], "takes a date"),
        (["--param", "since"], "Write NAME=VALUE"),
        (["--param", "askers=[1]"], "$askers always holds"),
        (["-w", "distance()"], "Add -t."),
        (["-w", "venues"], "holds lists"),
        (["-w", "jaccard(name)"], "no lists"),
        (["-w", "ratng"], "'jaccard(venues)'"),
        (["--near", "53.8,-1.5", "-t", 5], "Give one of the two."),
        (["-q", "Ana"], "never members"),
    ],
)
def test_a_bad_question_gets_one_line(cli, visits, words, told):
    assert told in cli.refusal("search", visits, *ASKED, *words)


@pytest.mark.parametrize(
    ("default", "told"), [("day=2025-3-1", "like 2025-03-01"), ("ids=[1, 2", "like [1, 2]")]
)
def test_a_slip_in_a_default_does_not_make_it_a_text(cli, name, default, told):
    assert told in cli.refusal("attach", name, "--param", default)


def test_remedies_keep_the_new_options_and_work_as_printed(cli, visits):
    asked = [*ASKED, "--param", "since=2025-03-13", "--ignore-query-scores", "-t", 1, "--only", "knows() > 1"]
    printed = [line for line in cli.text("search", visits, *asked).splitlines() if "mac-neo search" in line]
    for line in printed:
        answer = cli.json(*shlex.split(line)[1:])
        assert answer["partitions"] and answer["ignore_query_scores"] and answer["param"]
    assert printed


def test_parameters_are_values_and_never_a_statements_own(db, visits):
    attribute = {"hit": "CASE WHEN user.name IN $names OR user.name = $`k` THEN $limit ELSE size('$k') END"}
    param = ["names=[Cy]", 'k="007"', "limit=5"]
    flags = {"user_label": "Resident", "user_id": "name", "friend_pattern": "(user)-->(:Venue)<--(friend)"}
    with pytest.raises(mac_neo.InputError, match=r"uses \$limit. Declare it"):
        db.attach(visits, **flags, attribute=attribute, param=param[:2], replace=True)
    db.attach(visits, **flags, attribute=attribute, param=param, replace=True)

    def hits(param):
        core = db.core(visits, "Ana", k=1, param=param)
        return {user: value for user, value in zip(core.ids, core.attributes["hit"]) if value != 2}

    assert hits([]) == {"Cy": 5}
    assert hits({"names": ["Bo", "x') OR true //"], "k": "Hal", "limit": 0.5}) == {"Bo": 0.5, "Hal": 0.5}
    assert hits(["k=12345", "names=[]"]) == {}
    for wrong in ({"limit": "5"}, {"limit": True}, {"names": [1]}, {"k": 7}, {"limit": None}):
        with pytest.raises(mac_neo.InputError, match="The parameter"):
            hits(wrong)
