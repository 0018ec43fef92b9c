"""The examples in docs/cli.md and docs/python.md run, and print what the pages say."""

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


def test_the_command_line_page(cli, page):
    blocks = re.findall(r"```console\n(.*?)```", page("cli.md"), re.DOTALL)
    examples = [each.split("\n", 1) for block in blocks for each in block.split("$ mac-neo ")[1:]]
    assert len(examples) >= 5
    for line, printed in examples:
        assert steady(cli.text(*shlex.split(line))) == steady(printed), line


def test_the_python_page(cli, page):
    examples = doctest.DocTestParser().get_doctest(page("python.md"), {}, "python.md", None, 0)
    failures = []
    assert doctest.DocTestRunner(verbose=False).run(examples, out=failures.append).attempted > 15
    assert "".join(failures) == ""
