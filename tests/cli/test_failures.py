"""Whatever goes wrong gives one line that says what to do."""

import socket

import pytest

from mac_neo.engine.solve import Stream
from tests.cli.conftest import ASKED, QUESTION
from tests.conftest import EXAMPLE_FILES


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["-q", "nobody", "-k", 3, "-w", "x1"], "'nobody'"),
        ([*ASKED, "-w", "x1=0.7:0.9", "-w", "x2=0.6"], "cannot sum to 1"),
        ([*QUESTION, "--where", "x1 >= 0.9"], "x1 >= 0.9"),
        ([*ASKED, "-w", "height"], "'x1'"),
        ([*ASKED, "-w", "x1=lots"], "lots"),
        (["-q", "v2", "-w", "x1", "-k", 0], "k must be"),
        (["-q", "v2", "-w", "x1", "-k", 3, "-t", "nan"], "t must be"),
        ([*QUESTION, "--seconds", -1], "seconds must be"),
        ([*QUESTION, "--limit", -1], "--limit"),
        ([*QUESTION, "--algorithm", "best"], "'carve'"),
        ([*QUESTION, "--replace"], "--save"),
        ([*QUESTION, "--stream", "--format", "csv"], "JSON lines"),
        (ASKED, "Missing option '-w' / '--weight'. See `mac-neo search --help`."),
    ],
)
def test_a_bad_question(cli, example, words, said):
    assert said in cli.refusal("search", example, *words)


def test_an_unknown_dataset_command_or_file(cli, name, tmp_path):
    assert name in cli.refusal("core", name, *ASKED)
    assert "Did you mean 'search'" in cli.refusal("serch")
    assert "absent.csv" in cli.refusal("load", name, "--friends", tmp_path / "absent.csv")


def test_a_server_that_is_down(cli, monkeypatch):
    with socket.socket() as reserved:  # bound but not listening, so it refuses
        reserved.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{reserved.getsockname()[1]}"
        monkeypatch.setenv("NEO4J_URI", uri)
        line = cli.refusal("datasets", status=1)
    assert uri in line
    assert "NEO4J_URI" in line


def test_a_wrong_password(cli, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "open-sesame")
    line = cli.refusal("datasets", status=1)
    assert "NEO4J_PASSWORD" in line
    assert "open-sesame" not in line


def test_backups_are_of_the_embedded_server_only(cli, tmp_path):
    assert "NEO4J_URI" in cli.refusal("db", "backup", tmp_path / "dump")
    assert "NEO4J_URI" in cli.refusal("db", "restore", tmp_path / "dump", "--yes")


def test_an_answer_is_printed_even_if_it_cannot_be_saved(cli, db, name, monkeypatch):
    db.load(name, **EXAMPLE_FILES)
    finish = Stream.answer

    def finish_and_drop(stream):
        db.drop(name)
        return finish(stream)

    monkeypatch.setattr(Stream, "answer", finish_and_drop)
    outcome = cli("search", name, *QUESTION, "--save", name)
    assert outcome.status == 2 and "Always in" in outcome.out and name in outcome.err
