"""The examples in the README and the manual run, and print what the pages say."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture
def page(monkeypatch, name):
    """Reads a page, with a dataset and a result of this test's own in place of the page's."""
    monkeypatch.chdir(CHECKOUT)

    def read(file):
        text = (CHECKOUT / "docs" / file).read_text(encoding="utf-8")
        return re.sub(r"(?<!/)\bexample\b", name, text).replace("dinner", f"{name}_dinner")

    return read


def steady(output):
    """Without timings, and without the partitions' inner points, which are the engine's to choose."""
    return re.sub(r"\b0\.\d{3}\b|[\d.]+ s\.", "_", output).split()


def run_commands(cli, text):
    """Runs a page's commands, and returns how many there were."""
    blocks = re.findall(r"```console\n(.*?)```", text, re.DOTALL)
    examples = [each.split("\n", 1) for block in blocks for each in block.split("$ mac-neo ")[1:]]
    for line, printed in examples:
        assert steady(cli.text(*shlex.split(line))) == steady(printed), line
    return len(examples)


def run_python(text):
    """Runs a page's Python prompts, and returns how many there were."""
    examples, failures = doctest.DocTestParser().get_doctest(text, {}, "page", None, 0), []
    attempted = doctest.DocTestRunner(verbose=False).run(examples, out=failures.append).attempted
    assert "".join(failures) == ""
    return attempted


def test_the_command_line_page(cli, page):
    assert run_commands(cli, page("cli.md")) >= 5


def test_the_python_page(cli, page):
    assert run_python(page("python.md")) > 15


def test_the_readme_and_the_page_on_algorithms(cli, page, cypher):
    text = page("../README.md")
    assert run_commands(cli, text) == 2
    assert cypher(re.search(r"```cypher\n(.*?)```", text, re.DOTALL)[1]) == [
        "v2",
        "v3",
        "v6",
        "v4",
        "v5",
        "v7",
    ]
    assert run_python(text) == 3
    assert run_commands(cli, page("algorithms.md")) == 1
    assert run_python(page("algorithms.md")) > 3
