import json
import os

import psutil
import pytest

from mac_neo.cli.app import run
from mac_neo.database.workers.cluster import WorkerDiedError
from mac_neo.database.workers.processes import Processes
from tests.service.batch.answers import FLAGS, check_answers, lines_of, one_for_each
from tests.service.serving import MAC_NEO, routed, started, until


def test_bad_rows_fail_alone_and_a_rerun_does_only_what_is_missing(db, batch, example, tmp_path, unique_name):
    file, output, a, b = tmp_path / "queries.csv", tmp_path / "out.jsonl", unique_name(), unique_name()
    words = [file, "--dataset", example, "-t", 9, "-w", "x1", "-w", "x2", "--save", "--workers", 1]
    file.write_text(f"name,query,k\n{a},v2;v3,3\n{b},nobody,3\n,v2,9\n{a},v2;v3,3\n{a},v6,3\n")
    status, report = batch(*words, "-o", output)
    assert (status, report["answered"], report["skipped"], report["without_community"]) == (2, 2, 1, 1)
    assert [(failure["line"], failure["name"]) for failure in report["failures"]] == [(3, b), (6, a)]
    created = {result["name"]: result["created"] for result in db.results(example)}

    file.write_text(f"name,query,k\n,v2,9\n{a},v2;v3,3\n{b},v6,3\n")
    output.write_bytes(output.read_bytes()[:-20])  # as a kill in the middle of a line leaves it
    status, report = batch(*words, "-o", output)
    assert (status, report["answered"], report["skipped"]) == (0, 1, 2)
    assert created.items() < {result["name"]: result["created"] for result in db.results(example)}.items()
    answers = {answer["name"]: answer for answer in map(json.loads, output.read_text().splitlines())}
    assert len(answers) == len(output.read_text().splitlines()) == 3
    assert answers[a]["shares"] == db.result(a).shares

    file.write_text(f"name,query,k\n{a},v2,2\n")
    assert "another question" in batch(*words)[1]["failures"][0]["error"]
    assert batch(*words, "--replace")[0] == 0
    assert db.result(a).question.k == 2


def test_the_gaps_of_local_search_as_published_are_not_blamed_on_a_budget(batch, example, tmp_path, capsys):
    words = ["--dataset", example, "-k", 2, "-t", 9, "-w", "x1", "-w", "x2", "-w", "x3", "--workers", 1]
    run(["batch", *map(str, [one_for_each(["v2"], tmp_path), *words]), "--algorithm", "local-published"])
    said = capsys.readouterr().err
    assert "left gaps in 1 answer" in said and "budget" not in said


@pytest.mark.parametrize("content", ["precious", '{"other": 1}\n', '{"name": "Ada"}'])
def test_a_file_that_is_not_a_batchs_output_is_left_alone(batch, example, tmp_path, content):
    output = tmp_path / "precious.jsonl"
    output.write_text(content)
    status, error = batch(
        one_for_each(["v2"], tmp_path), "--dataset", example, *FLAGS, "-o", output, "--replace"
    )
    assert (status, output.read_text()) == (2, content)
    assert "another --output" in error


def test_killing_a_process_and_then_the_batch_loses_nothing(
    db, batch, crowd, members, neo4j_server, tmp_path
):
    users = members[:60]
    file = one_for_each(users, tmp_path)
    words = [str(file), "--dataset", crowd, *FLAGS, "--workers", "2"]
    with started([*MAC_NEO, "batch", *words], routed(neo4j_server)) as first:
        until(lambda: lines_of(file))
        children = psutil.Process(first.pid).children()
        next(child for child in children if "spawn_main" in " ".join(child.cmdline())).kill()
        until(lambda: len(lines_of(file)) >= 15)
    until(lambda: all(map(has_ended, children)))
    done = len(lines_of(file))
    assert done < len(users)

    status, report = batch(*words)
    assert (status, report["skipped"], report["answered"]) == (0, done, len(users) - done)
    check_answers(db, crowd, users, file)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_job_that_ends_its_process_takes_no_other_with_it():
    with Processes(1) as workers:
        fatal, fine = workers.submit(os._exit, 1), workers.submit(abs, -7)
        with pytest.raises(WorkerDiedError):
            workers.result(fatal)
        assert workers.result(fine) == 7
