import pytest

from mac_neo.database.batch.rows import Failure, Rows
from mac_neo.errors import InputError

DEFAULTS = {"dataset": "d", "k": 2, "weights": ["x"]}


def rows_of(tmp_path, content, defaults=DEFAULTS):
    file = tmp_path / "queries.csv"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(Rows(file, defaults))


@pytest.mark.parametrize(
    "content",
    [
        "query,k,t,weights\nZoë; 007,3,1.5,a=0.1:0.5;b\n",
        '\ufeffQuery; K; T; Weights\r\n"Zoë;007";3;1,5;"a=0.1:0.5;b"\r\n;;;\r\n',
        'sep=;\nq;k;t;w\n"Zoë;007";3;1.5;"a=0.1:0.5;b"',
        "query\tk\tt\tweights\rZoë;007\t3\t1.5\ta=0.1:0.5;b\r".encode("utf-16"),
        "\nquery,k,t,weights,\n\nZoë;007,3,1.5,a=0.1:0.5;b,\n".encode("cp1252"),
        """,query,k,t,weights\n0,"['Zoë', '007']",3.0,1.5,"{'a': [0.1, 0.5], 'b': None}"\n""",
        'query,k,t,weights\n"[""Zoë"", ""007""]",3,1.5,"{""a"": [0.1, 0.5], ""b"": null}"\n',
    ],
)
def test_files_as_people_and_programs_write_them(tmp_path, content):
    (row,) = rows_of(tmp_path, content)
    question = row.form.question()
    assert (question.query, question.k, question.t) == (("Zoë", "007"), 3, 1.5)
    assert question.ranges == {"a": (0.1, 0.5), "b": (0, 1)}


def test_flags_fill_empty_cells_and_names_follow_the_question_not_the_line(tmp_path):
    first, second = rows_of(tmp_path, "query,k\na,\nb,5\n")
    assert (first.form.k, second.form.k) == (2, 5)
    assert first.name != second.name
    assert [row.name for row in rows_of(tmp_path, "k,query\n5,b\n2,a\n")] == [second.name, first.name]


def test_a_bad_row_fails_alone_with_its_line(tmp_path):
    rows = rows_of(tmp_path, 'query,k,seconds\n"a\nb",1\nc,many\nd,1,1,1\n,1\ne,1,-1\nf,nan\ng\n')
    failures = {row.line: str(row.error) for row in rows if isinstance(row, Failure)}
    said = {4: "'many' for k", 5: "too many cells", 6: "no query", 7: "seconds must", 8: "nan for k"}
    assert failures.keys() == said.keys()
    assert all(said[line] in failures[line] for line in said)
    assert len(rows) == 7


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("v1,3\n", "must name its columns"),
        ("query,weigths\n", "Did you mean 'weights'"),
        ("query,q\n", "two columns for query"),
        ("k\n3\n", "no column 'query'"),
        ('query\na\n"b\nc\n', "line 3: a quoted cell"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        rows_of(tmp_path, content)
