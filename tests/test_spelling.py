"""A message names an option as its reader would type it, and leaves users' text alone."""

import ast
import asyncio
import inspect
import re
from dataclasses import fields
from pathlib import Path

import httpx
import pytest
import typer

import mac_neo
from mac_neo import Database
from mac_neo.baselines.plan import HOPS, KEYWORD, MODEL
from mac_neo.cli.app import app
from mac_neo.engine.budget import MEMORY, SECONDS
from mac_neo.engine.question import OPTIONS, named
from mac_neo.service.app import create_app
from mac_neo.service.context import Service
from mac_neo.service.http.access import Access
from mac_neo.service.limits import Limits
from mac_neo.spelling import LINKS, REPLACE, read_in, storing
from mac_neo.store.attaching.flags import AttachFlags
from mac_neo.store.writing.side_by_side import side_by_side
from tests.conftest import EXAMPLE_FILES
from tests.service.serving import serving, until
from tests.service.test_requests import worker

PACKAGE = Path(mac_neo.__file__).parent
STORING = ("load", "generate", "attach", "index")
# Of `serve` and `batch`, which have no other way of being called.
ONLY_FLAGS = {"--host", "--port", "--allow-host", "--max-seconds", "--max-memory"}
ONLY_FLAGS |= {"--output"}
# These make flags, or hand flags to Java.
NO_MESSAGES = ("cli/", "spelling.py", "local_db/java.py")
COMMAND = re.compile(r"`mac-neo [^`]*`")
FLAG = re.compile(r"(?<![\w)\]-])(?:--[a-z{][a-z-]*|-[qktw]\b)")


def flags_of(command):
    parameters = typer.main.get_command(app).commands[command].params
    return {flag for each in parameters for flag in (*each.opts, *each.secondary_opts)}


def keywords_of(method):
    return set(inspect.signature(getattr(Database, method)).parameters) - {"self", "name", "progress"}


def sources():
    for path in sorted(PACKAGE.rglob("*.py")):
        yield path.relative_to(PACKAGE).as_posix(), ast.parse(path.read_text(encoding="utf-8"))


def called(node):
    """The name of the function or method, if the node is a call."""
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None


def texts(node):
    """Each text that may be in a message, with its line. `{}` stands for what an f-string fills in."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):  # a docstring
        return
    if isinstance(node, ast.keyword) and node.arg == "flags":  # an Option's declaration
        return
    if called(node) in ("Spelling", "count", "run_admin"):  # a declaration, a key of `counts`, Neo4j's flags
        return
    inner = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.JoinedStr):
        yield node.lineno, "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in inner)
        inner = [part for part in inner if not isinstance(part, ast.Constant)]
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.lineno, node.value
    for child in inner:
        yield from texts(child)


def literal_flags(tree):
    return [
        (line, flag)
        for line, text in texts(tree)
        for flag in FLAG.findall(COMMAND.sub("", text))
        if flag not in ONLY_FLAGS
    ]


def test_no_message_holds_a_literal_flag():
    found = [
        f"{file}:{line} {flag}"
        for file, tree in sources()
        if not file.startswith(NO_MESSAGES)
        for line, flag in literal_flags(tree)
    ]
    assert not found, "Name these through a Spelling:\n" + "\n".join(found)


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ('warn("Raise -t, or give `--cost metres`.")', ["-t", "--cost"]),
        ("warn(f\"Give --{name}, {x if y else '--top'}.\")", ["--{", "--top"]),
        ('warn(f"Run `mac-neo load {name} --dry-run` on (a)--(b), or change --port.")', []),
    ],
)
def test_the_scan_tells_flags_from_commands(code, found):
    assert [flag for _, flag in literal_flags(ast.parse(code))] == found


def test_what_may_stay_a_flag_is_no_keyword():
    assert flags_of("serve") | flags_of("batch") >= ONLY_FLAGS
    methods = [name for name, _ in inspect.getmembers(Database, inspect.isfunction)]
    assert not ONLY_FLAGS & {storing(keyword).flag for name in methods for keyword in keywords_of(name)}


def test_no_option_is_worded_while_its_module_is_imported():
    def at_import(node):
        yield node
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            yield from at_import(node.args)
        else:
            for child in ast.iter_child_nodes(node):
                yield from at_import(child)

    spelling = re.compile(r"(storing|named)\(.*|SECONDS|MEMORY|REPLACE|LINKS|MODEL|KEYWORD|HOPS")
    assert not [
        f"{file}:{node.lineno}"
        for file, tree in sources()
        for node in at_import(tree)
        if called(node) in ("set_to", "set_to_literal")
        or (isinstance(node, ast.FormattedValue) and spelling.fullmatch(ast.unparse(node.value)))
    ]


@pytest.mark.parametrize("command", STORING)
def test_each_keyword_that_stores_spells_its_flag(command):
    assert {storing(keyword).flag for keyword in keywords_of(command)} <= flags_of(command)


def test_messages_name_only_keywords_that_exist():
    spoken_of = {
        node.args[0].value
        for _, tree in sources()
        for node in ast.walk(tree)
        if called(node) in ("storing", "check_whole") and isinstance(node.args[0], ast.Constant)
    }
    assert spoken_of and spoken_of <= set().union(*map(keywords_of, STORING))
    assert {each.name for each in fields(AttachFlags)} == keywords_of("attach")


def test_the_other_options_have_their_keywords_and_flags():
    assert {named(name).flag for name in OPTIONS} | {SECONDS.flag, MEMORY.flag} <= flags_of("search")
    assert {REPLACE.as_flag(True), LINKS.as_flag(False)} <= flags_of("search")
    assert {REPLACE.keyword, LINKS.keyword} <= keywords_of("save")
    for option in MODEL, KEYWORD, HOPS:
        assert option.flag in flags_of("compare") and option.keyword in keywords_of("compare")


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("command line", "--memory, --replace, --scale rank, --no-header, --max-snap 1e+06"),
        ("batch", "the column memory, --replace, --scale rank, --no-header, --max-snap 1e+06"),
        ("python", 'memory, replace=True, scale="rank", header=False, max_snap=1e+06'),
        ("json", 'memory, "replace": true, "scale": "rank", --no-header, --max-snap 1e+06'),
        ("cypher", "memory, replace: true, scale: 'rank', --no-header, --max-snap 1e+06"),
    ],
)
def test_each_place_has_its_words(place, expected):
    with read_in(place), read_in("python"):
        settings = [REPLACE.set_to(True), named("scale").set_to("rank"), storing("header").set_to(False)]
        assert ", ".join([str(MEMORY), *settings, storing("max_snap").set_to_literal("1e+06")]) == expected


def test_a_loads_second_thread_has_the_place_of_the_first():
    def word(_):
        return REPLACE.set_to(True)

    with read_in("command line"):
        assert side_by_side(word, word, lambda *_: None) == ("--replace", "--replace")


def test_a_service_started_on_the_command_line_replies_in_json(db):
    service = create_app(Service(db, Limits()), Access(allowed_hosts=("localhost",)))
    service.get("/words")(lambda: REPLACE.set_to(True))
    client = httpx.AsyncClient(transport=httpx.ASGITransport(service), base_url="http://localhost")
    with read_in("command line"):
        assert asyncio.run(client.get("/words")).json() == '"replace": true'


@pytest.mark.parametrize(("place", "option"), [("python", "name_column"), ("command line", "--name-column")])
def test_users_text_stays_as_it_is(db, unique_name, tmp_path, place, option):
    users = tmp_path / "our --users -k.csv"
    users.write_text("id,a --seed\nv1,3\n")
    with pytest.raises(ValueError) as refusal, read_in(place):
        db.load(unique_name(), friends=EXAMPLE_FILES["friends"], users=users, name_column="DJ -k")
    assert str(refusal.value).endswith(
        f"our --users -k.csv has no column 'DJ -k'. Give {option} one of 'id', 'a --seed'."
    )


def test_the_keys_of_counts_hold_flags_in_python_too(db, unique_name, tmp_path):
    name, users = unique_name(), tmp_path / "users.csv"
    roads = Path(__file__).parent / "readers/cases/wkt-geometry/roads.geojson"
    users.write_text("id,lat,lon\nv1,-40,100\n")
    report = db.load(name, friends=EXAMPLE_FILES["friends"], users=users, roads=roads)
    db.drop(name)
    assert report["counts"]["users beyond --max-snap"] == 1
    assert "Users left with no place for being beyond max_snap=5000: 1." in report["warnings"]


def test_a_load_speaks_of_keywords_in_its_errors_and_warnings(db, unique_name, tmp_path):
    name, friends = unique_name(), tmp_path / "friends.csv"
    with pytest.raises(ValueError, match=r"^one_way=True needs roads\. Give roads too\.$"):
        db.load(name, friends=EXAMPLE_FILES["friends"], one_way=True)
    friends.write_text("source,target\nZoë,René\n", encoding="cp1252")
    (warning,) = db.load(name, friends=friends)["warnings"]
    db.drop(name)
    assert warning.endswith("Windows-1252. encoding names another.")


def test_a_taken_name_is_explained_in_each_way_of_asking(db, cypher, example, unique_name):
    name, asked = unique_name(), {"dataset": example, "query": ["v2"], "k": 9, "weights": ["x1"]}
    db.save(db.search(**asked), name)
    with pytest.raises(ValueError, match="add replace=True"):
        db.save(db.search(**asked), name)
    with serving(db) as url, worker(db):
        refusal = httpx.post(f"{url}/api/search", json=asked | {"save": name}, timeout=60).json()
        cypher("CREATE (:MacRequest $asked)", asked=asked | {"name": name})
        failed = "MATCH (r:MacRequest {name: $name, status: 'failed'}) "
        until(lambda: cypher(failed + "RETURN r", name=name))
    ((message,),) = cypher(failed + "WITH r, r.message AS message DELETE r RETURN message", name=name)
    assert refusal["error"].endswith('add "replace": true.') and message.endswith("add replace: true.")
