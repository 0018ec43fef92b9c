import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from mac_neo.service.context import Service
from mac_neo.service.limits import Limits
from mac_neo.service.requests import RequestWorker
from mac_neo.store.driver.statements import FOLDER
from mac_neo.store.requests import ClaimLostError, claim_request
from mac_neo.store.results.save import save_result
from tests.service.serving import MAC_NEO, started, until, url_printed_by

WEIGHTS = ["x1=0.1:0.5", "x2=0.2:0.4", "x3"]


class Request:
    def __init__(self, cypher, properties):
        self.cypher, self.name = cypher, properties.get("name")
        self.id = cypher("CREATE (r:MacRequest $all) RETURN elementId(r)", all=properties)[0][0]

    def run(self, rest):
        return self.cypher(f"MATCH (r:MacRequest) WHERE elementId(r) = $id {rest}", id=self.id)

    def now(self):
        return self.run("RETURN r {.*, links: [(r)-[:MAC_ANSWER]->(x:MacResult) | x.name]}")[0][0]

    def when(self, *statuses):
        return until(lambda: (now := self.now()).get("status") in statuses and now)

    def ended(self):
        self.when("done", "failed")
        return self.now()  # the first read may have straddled the commit


@pytest.fixture
def ask(cypher, dinner, unique_name):
    made = []

    def ask(question=None, **changes):
        properties = (question or dinner | {"weights": WEIGHTS}) | {"name": unique_name("asked")} | changes
        made.append(Request(cypher, properties))
        return made[-1]

    yield ask
    for request in made:
        request.run("DETACH DELETE r")


def worker(db, lease=15, **limits):
    return RequestWorker(Service(db, Limits(**limits)), lease)


def test_a_request_is_answered_and_linked_to_its_result(db, ask, dinner):
    with worker(db):
        done, nameless, empty = ask().ended(), ask(name=None, query="v2").ended(), ask(k=9).ended()
    assert (done["status"], done["links"], done["result"]) == ("done", [done["name"]], done["name"])
    assert done["message"].startswith("Partitions: 3. Always in: 3 (v2, v3, v6).")
    assert not {"claim", "lease", "lock"} & done.keys()
    assert db.result(done["name"]).shares == db.search(**dinner).shares
    assert nameless["links"] == [nameless["result"]]
    assert empty["status"] == "done"
    assert "with 3 friends each (k: 3)." in empty["message"]


def test_bad_properties_fail_the_request_with_a_message(db, ask):
    faults = {
        "no dataset 'none'": {"dataset": "none"},
        "nobody": {"query": ["nobody"]},
        "There is no k": {"k": None},
        "Cannot use 'three' for k": {"k": "three"},
        "Did you mean 'weights'?": {"weigths": WEIGHTS},
        "Cannot read the weights": {"weights": [0.2, 0.8]},
        "cannot sum to 1": {"weights": ["x1=0.9", "x2=0.9"]},
        "up to 60": {"seconds": 1e6},
        "for name": {"name": 7},
        "for t": {"t": b"9"},
        "cannot be a tag": {"tag": [" "], "dataset": "none"},  # before the search
    }
    requests = {said: ask(**change, tries="x", lease=3, status="new") for said, change in faults.items()}
    with worker(db):
        for said, request in requests.items():
            ended = request.ended()
            assert (ended["status"], ended["links"], ended["tries"]) == ("failed", [], 1)
            assert said in ended["message"]


def test_a_taken_name_fails_until_the_request_is_reset_with_replace(db, ask):
    with worker(db):
        first = ask()
        first.ended()
        second = ask(name=first.name, k=2)
        assert "already" in second.ended()["message"]
        assert db.result(first.name).question.k == 3
        second.run("SET r.replace = true REMOVE r.status")
        assert second.ended()["links"] == [first.name]
    assert db.result(first.name).question.k == 2
    until(lambda: first.now()["links"] == [])


def test_a_request_tags_its_result(db, ask, unique_name):
    tag = unique_name()
    with worker(db):
        one, two = ask(tag=tag).ended(), ask(tag=[tag, "b"]).ended()
    tags = {result["name"]: result["tags"] for result in db.results(tag=tag)}
    assert tags == {one["name"]: [tag], two["name"]: [tag, "b"]}
    db.delete(tag=tag)


@pytest.mark.parametrize("reset", ["r.status", "r.status, r.message, r.result", "r.status, r.warnings"])
def test_warnings_are_a_list_that_each_answer_renews(db, ask, reset):
    with worker(db):
        request = ask(only='NOT id = "nobody"', replace=True)
        warned = request.ended()
        assert warned["warnings"] == db.result(request.name, check=False).warnings != []
        assert warned["message"].endswith(" ".join(warned["warnings"]))

        for _ in range(2):
            request.run(f"REMOVE r.only, {reset}")
            again = request.ended()
            assert (again["status"], again["warnings"]) == ("done", [])

        request.run(f"SET r.k = 'three' REMOVE {reset}")
        assert not {"warnings", "mac_warnings"} & request.ended().keys()


@pytest.mark.parametrize("own", ["Ask Ada first.", ["Ask Ada first."]])
def test_warnings_of_its_own_are_never_overwritten(db, ask, own):
    with worker(db):
        new, answered = ask(warnings=own), ask(replace=True)
        answered.ended()
        answered.run(f"SET r.warnings = {own!r} REMOVE r.status")
        for request in (new, answered):
            ended = request.ended()
            assert (ended["status"], ended["warnings"]) == ("failed", own)
            assert "Move them to `note`" in ended["message"]
            request.run("SET r.note = r.warnings REMOVE r.warnings, r.status")
            assert request.ended()["status"] == "done"


def test_warnings_that_are_added_while_it_runs_stay(db, ask):
    request = ask()
    claim = claim_request(db.connection, request.id, "test", 60)
    request.run("SET r.warnings = ['mine']")
    db.connection.write(lambda tx: claim.finish(tx, "Done.", request.name, ["the service's"]))
    assert (request.now()["warnings"], request.now()["mac_warnings"]) == (["mine"], ["the service's"])


def test_several_services_share_the_work_and_do_each_request_once(db, ask, example):
    requests = [ask(name=None) for _ in range(8)]
    services = [Service(db, Limits(workers=1)) for _ in range(2)]
    before = len(db.results(example))
    with RequestWorker(services[0], 15), RequestWorker(services[1], 15):
        ended = [request.ended() for request in requests]
    assert {(each["status"], each["tries"], len(each["links"])) for each in ended} == {("done", 1, 1)}
    assert len(db.results(example)) == before + 8
    done = [
        service.metrics.registry.get_sample_value("mac_neo_cypher_requests_total", {"outcome": "done"})
        for service in services
    ]
    assert all(done)


def test_of_many_simultaneous_claims_one_wins(db, ask):
    with ThreadPoolExecutor(8) as threads:
        for request in [ask() for _ in range(10)]:
            claims = threads.map(lambda id: claim_request(db.connection, id, "test", 60), [request.id] * 8)
            assert sum(claim is not None for claim in claims) == 1


def test_a_worker_that_wakes_after_a_takeover_publishes_nothing(db, ask, dinner):
    request = ask(replace=True)
    late = claim_request(db.connection, request.id, "asleep", 0)
    with worker(db):
        assert request.ended()["tries"] == 2
    with pytest.raises(ClaimLostError):
        save_result(
            db.connection,
            db.search(**dinner | {"k": 2}),
            request.name,
            replace=True,
            publishing=lambda tx: late.finish(tx, "late", request.name),
        )
    assert db.result(request.name).question.k == 3
    assert request.now()["links"] == [request.name]


def test_a_request_fails_once_three_workers_have_died_on_it(db, ask):
    request = ask()
    for _ in range(3):
        assert claim_request(db.connection, request.id, "doomed", 0)
    with worker(db):
        ended = request.ended()
    assert (ended["status"], ended["links"]) == ("failed", [])
    assert "after 3 tries" in ended["message"]


def test_deleting_a_request_cancels_its_search(db, ask, endless):
    service = Service(db, Limits())
    with RequestWorker(service, 1):
        request = ask(endless)
        request.when("running")
        request.run("DETACH DELETE r")
        until(
            lambda: service.metrics.registry.get_sample_value(
                "mac_neo_searches_total", {"outcome": "cancelled"}
            )
        )
    assert request.name not in [result["name"] for result in db.results()]


def test_an_idle_service_commits_nothing(db):
    """A commit would make every warm process check its cached graph again."""
    mark = lambda: db.connection.read_marked(lambda tx: tx.rows("driver/ping"))[1]  # noqa: E731
    before = mark()
    assert not worker(db)._claim_open()
    assert mark() == before


@pytest.mark.parametrize(("ending", "tries"), [(signal.SIGKILL, 2), (signal.SIGTERM, 1)])
def test_the_request_of_an_ended_service_is_taken_over(db, ask, endless, neo4j_server, ending, tries):
    command = [*MAC_NEO, "serve", "--port", "0", "--lease", "2"]
    with started(command, neo4j_server.environment) as first, ExitStack() as stack:
        url_printed_by(first)
        request = ask(endless)
        claimed = request.when("running")
        stack.enter_context(worker(db))
        until(lambda: request.now()["lease"] > claimed["lease"])
        assert request.now()["worker"].endswith(f":{first.pid}")
        request.run("SET r.weights = ['x1', 'x2'], r.top = 1")  # so that the next try is short
        first.send_signal(ending)
        ended = request.ended()
        assert first.wait(30) == (0 if ending == signal.SIGTERM else -ending)
    assert (ended["status"], ended["tries"], ended["links"]) == ("done", tries, [request.name])
    assert [result["name"] for result in db.results()].count(request.name) == 1


def test_the_favourites_ask_and_watch(db, cypher, example, unique_name):
    name, text = unique_name(), (FOLDER / "browser" / "ask.cypher").read_text()
    edits = {"dinner": name, "demo": example, "Ada Moreno": "v2", "rating": "x1", "activity": "x2"}
    for theirs, ours in edits.items():
        text = text.replace(theirs, ours)

    def watch():
        rows = db.connection.run("browser/requests")
        return next(row for row in rows if row["name"] == name)

    cypher(text)
    assert watch()["status"] == "waiting"
    with worker(db):
        until(lambda: watch()["status"] == "done")
    assert watch()["stored as"] == name
    assert "v2" in watch()["always in"]
    cypher("MATCH (r:MacRequest {name: $name}) DETACH DELETE r", name=name)
