"""Every way of asking takes every option. The page has its test in tests/service/page."""

import csv
import inspect
import pydoc
import re
from dataclasses import replace

import httpx
import pytest

import mac_neo
from mac_neo.cli.app import run
from mac_neo.database.batch.rows import Rows, key_of
from mac_neo.database.forms import SearchForm
from mac_neo.engine.question import OPTIONS, DatasetOptions, Options
from mac_neo.store.driver.formats import NEWEST_FORMAT
from tests.conftest import EXAMPLE_FILES
from tests.manual import page
from tests.options import PLAIN, SAMPLES, flags, items, keywords, question, sample
from tests.service.serving import serving, until
from tests.service.test_requests import worker

each_option = pytest.mark.parametrize("name", OPTIONS)


def recorded(asked):
    """The question as a stored result gives it back."""
    dropped = {option.attribute: option.default for option in OPTIONS.values() if not option.recorded}
    return replace(question(asked), **dropped)


@pytest.fixture(scope="module")
def example(db, unique_name, tmp_path_factory):
    """The worked example, with coordinates for a meeting place to go by, and with parameters."""
    name, junctions = unique_name(), tmp_path_factory.mktemp("options") / "junctions.csv"
    junctions.write_text("id,x,y\n" + "".join(f"r{n},{n},{n * n % 7}\n" for n in range(1, 10)))
    loaded, labels = f"{name}_loaded", {"user_label": f"User_{name}", "junction_label": f"Junction_{name}"}
    db.load(loaded, **EXAMPLE_FILES, **labels, junctions=junctions, coordinates="planar")
    db.attach(
        name, **labels, user_id="id", friend_type="FRIEND", road_type="ROAD", param=["city=x", "team=y"]
    )
    yield name
    db.drop(name)
    db.drop(loaded)


@pytest.fixture
def cli(monkeypatch, neo4j_server):
    for variable, value in neo4j_server.environment.items():
        monkeypatch.setenv(variable, value)
    return lambda *words: run(list(map(str, words)))


@pytest.fixture(scope="module")
def url(db):
    with serving(db) as url, worker(db):
        yield url


def test_each_option_has_a_sample_that_uses_it():
    assert SAMPLES.keys() == OPTIONS.keys()
    plain = question(PLAIN)
    for name, option in OPTIONS.items():
        assert option.value_in(question(sample(name, None))) != option.value_in(plain), name


def test_type_checkers_are_told_each_option():
    optional = {name for name, option in OPTIONS.items() if not option.required} - {"query"}
    assert DatasetOptions.__annotations__.keys() == optional
    assert Options.__annotations__.keys() == {name for name in optional if not OPTIONS[name].needs_dataset}


@pytest.mark.parametrize("function", ["search", "stream", "dominance", "compare"])
def test_help_shows_each_option(function):
    for owner, told in [(mac_neo.Database, DatasetOptions), (mac_neo, Options)]:
        if found := getattr(owner, function, None):
            shown = pydoc.render_doc(found, renderer=pydoc.plaintext)
            for name in told.__annotations__:
                assert inspect.signature(found).parameters[name].default == OPTIONS[name].default
                assert f"{name}: {OPTIONS[name].help}" in shown


@each_option
def test_the_manual_names_it(name):
    assert f"`{name}`" in page("question.md")
    assert re.search(f"`{flags({name: 1})[0]}[ `]", page("question.md"))


@each_option
def test_python_in_memory(name):
    values = {each: [1, 2, 3, 4, 5] for each in ("x1", "x2", "x3")}
    graph = mac_neo.Graph(["v2", "v3", "v6", "v7", "v9"], [(0, 1)], values)
    asked = PLAIN | SAMPLES[name]
    for function in (mac_neo.search, mac_neo.dominance):
        if OPTIONS[name].needs_dataset:
            with pytest.raises(mac_neo.InputError, match="cannot apply"):
                function(graph, **keywords(asked))
        else:
            assert function(graph, **keywords(asked)).question == question(asked)


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="'tops'"):
        question(PLAIN | {"tops": 2})


@each_option
def test_python_and_stored_results(db, example, unique_name, name):
    asked, result = sample(name, example), unique_name()
    answer = db.search(**keywords(asked))
    assert answer.question == db.dominance(**keywords(asked)).question == question(asked)
    assert db.compare(**keywords(asked)).answer.question == question(asked)
    assert (OPTIONS[name].attribute in answer.to_dict()) == OPTIONS[name].recorded
    assert db.save(answer, result)["format"] == (OPTIONS[name].format if OPTIONS[name].recorded else 1)
    assert db.result(result).question == recorded(asked)


@each_option
@pytest.mark.parametrize("command", ["search", "dominance", "compare"])
def test_the_command_line(cli, db, example, unique_name, command, name):
    asked, result = sample(name, example), unique_name()
    assert cli(command, example, *flags(asked), "--save", result) == 0
    assert db.result(result, check=False).question == recorded(asked)


@each_option
def test_http_and_request_nodes(url, db, cypher, example, unique_name, name):
    asked, posted, requested = sample(name, example), unique_name(), unique_name()
    httpx.post(f"{url}/api/search", json=asked | {"save": posted}, timeout=60).raise_for_status()
    cypher("CREATE (:MacRequest $asked)", asked=asked | {"name": requested})
    ended = "MATCH (r:MacRequest {name: $name}) WHERE r.status IN ['done', 'failed'] "
    until(lambda: cypher(ended + "RETURN r.status", name=requested))
    cypher(ended + "DETACH DELETE r", name=requested)
    assert [db.result(each, check=False).question for each in (posted, requested)] == [recorded(asked)] * 2


def test_a_request_nodes_point_is_read_latitude_first(cypher):
    ((point,),) = cypher("RETURN point({latitude: 53.8, longitude: -1.55})")
    for near in (point, [point], [53.8, -1.55], [[53.8, -1.55]], "53.8, -1.55"):
        form = SearchForm.read({"dataset": "d", "t": 5, "near": near} | PLAIN)
        assert form.question().near == ((53.8, -1.55),)


def row_of(path, asked, defaults=None):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([asked, [";".join(map(str, items(cell))) for cell in asked.values()]])
    (row,) = Rows(path, defaults or {})
    return row


@each_option
def test_a_batchs_columns_and_flags(tmp_path, monkeypatch, name):
    asked, path = sample(name, "d"), tmp_path / "queries.csv"
    row = row_of(path, asked)
    assert row.form.question() == question(asked)
    without = {key: value for key, value in asked.items() if key != name}
    assert (row.key != row_of(path, PLAIN | without).key) == OPTIONS[name].recorded

    def read_only(_, defaults, encoding):
        assert row_of(path, {"query": asked["query"]}, defaults).form.question() == question(asked)
        raise KeyboardInterrupt

    monkeypatch.setattr("mac_neo.database.batch.rows.Rows", read_only)
    assert run(["batch", str(path), "--dataset", "d", *flags(asked | {"query": []})]) == 130


def test_a_batchs_keys_are_those_of_the_first_release():
    assert key_of(question(sample("where", "d")).to_dict()) == "2cf1e942a2af"


def test_a_newer_option_is_stored_only_if_it_is_used(db, cypher, unique_name, monkeypatch):
    monkeypatch.setitem(OPTIONS, "zeta", replace(OPTIONS["zeta"], format=NEWEST_FORMAT))
    dataset, held = unique_name(), "MATCH (r:MacResult {name: $name}) RETURN r.format, r.zeta, r.owner"
    db.load(dataset, **EXAMPLE_FILES)
    owners = []
    for zeta, stored in [(100, [1, None]), (7, [NEWEST_FORMAT, 7])]:
        name = f"{dataset}_{zeta}"
        db.save(db.search(dataset, **keywords(PLAIN), zeta=zeta), name)
        ((*found, owner),) = cypher(held, name=name)
        assert (found, db.result(name).question.zeta) == (stored, zeta)
        owners.append(owner)

    db.load(dataset, **EXAMPLE_FILES, replace=True)
    linked = "MATCH (r:MacResult {dataset: $dataset})-[:MAC_QUERY]->(user) RETURN user.id"
    assert cypher(linked, dataset=dataset) == [["v2"], ["v2"]]
    db.drop(dataset)
    assert cypher("MATCH (n:MacResultPart) WHERE n.owner IN $owners RETURN count(n)", owners=owners) == [[0]]
