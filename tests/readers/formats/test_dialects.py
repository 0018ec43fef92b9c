import bz2
import gzip
import lzma
import re
import zipfile
from io import BytesIO

import openpyxl
import pandas as pd
import pytest

from tests.readers.views import friendships, values, warned

USERS = "id,lat,lon,score\nzoë,52.5,13.25,1.5\nbob,52.75,13.5,2000\n"


def zipped(**members):
    with zipfile.ZipFile(buffer := BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)  # dated 1980
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := BytesIO())
    with zipfile.ZipFile(buffer) as saved:  # the same bytes on every run: without the time of saving
        parts = {name: saved.read(name) for name in saved.namelist()}
    parts["docProps/core.xml"] = re.sub(
        rb"\d{4}-[-\dT:]+Z", b"2020-01-01T00:00:00Z", parts["docProps/core.xml"]
    )
    return zipped(**parts)


SHEET = [["id", "lat", "lon", "score"], ["zoë", 52.5, 13.25, 1.5], ["bob", 52.75, 13.5, 2000]]
DIALECTS = {
    "clean": USERS,
    "comments": "# from the shop\n% more\n" + USERS + "# the end\n",
    "tabs": USERS.replace(",", "\t"),
    "bars": USERS.replace(",", "|"),
    "runs of spaces": USERS.replace(",", "   ").replace("\n", " \n "),
    "tabs and spaces": USERS.replace(",", "\t", 5).replace(",", " "),
    "spaces after commas": USERS.replace(",", ", "),
    "CRLF": USERS.replace("\n", "\r\n"),
    "CR": USERS.replace("\n", "\r"),
    "blank rows": USERS.replace("\n", "\n\n,,,\n"),
    "trailing commas": USERS.replace("\n", ",\n"),
    "title": "Our customers\n\n" + USERS,
    "title with a comma": "Customers, May 2024\n" + USERS,
    "padded title": "Customers,,,\n" + USERS,
    "title over spaces": "All our own customers\n" + USERS.replace(",", " "),
    "commented header": "# " + USERS,
    "repeated header": USERS.replace("\nbob", "\nid,lat,lon,score\nbob"),
    "totals": USERS + "Total,105.25,26.75,2001.5\n",
    "code fence": f"```csv\n{USERS}```\n",
    "quotes": '"' + USERS.replace(",", '","').replace("\n", '"\n"')[:-1],
    "pandas index": "," + USERS.replace("zoë", "0,zoë").replace("bob", "1,bob"),
    "R row names": USERS.replace("zoë", "1,zoë").replace("bob", "2,bob"),
    "decimal commas": USERS.replace(",", ";").replace(".", ","),
    "decimal commas among spaces": USERS.replace(",", " ").replace(".", ","),
    "thousands points": USERS.replace(",", ";").replace(".", ",").replace("2000", "2.000"),
    "thousands commas": USERS.replace("2000", '"2,000"'),
    "sep line": "sep=;\n" + USERS.replace(",", ";"),
    "long names": USERS.replace("id,lat,lon", "User ID,Latitude,Longitude (deg)"),
    **{name: USERS.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(USERS.encode(), mtime=0),
    "bzip2": bz2.compress(USERS.encode()),
    "xz": lzma.compress(USERS.encode()),
    "zip": zipped(**{"users.csv": USERS, "__MACOSX/._users.csv": "x"}),
    "xlsx": workbook(Export=[["Customers"], [], *SHEET]),
    "xlsx by sheet name": workbook(friends=[["a", "b"]], users=SHEET),
    "parquet": pd.DataFrame(SHEET[1:], columns=SHEET[0]).to_parquet(),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_reads_as_the_clean_file(load, dialect):
    network = load("zoë,bob\n", users=DIALECTS[dialect])
    assert network.user_ids == ["zoë", "bob"]
    assert network.coordinates.tolist() == [[13.25, 52.5], [13.5, 52.75]]
    assert list(network.attributes) == ["score"] and not network.texts
    assert values(network, "score") == [1.5, 2000]


@pytest.mark.parametrize(
    "text",
    [
        "# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "% sym unweighted\n% 2 3 3\n1 2 1 1167609600\n2 3 1 1167609601\n",
        "1 2 {}\n2 3 {'weight': 4, 'colour': 'red'}\n",
        "1 2 # old friends\n2 3\n",
        "1,2,2020-01-01\n2,3,2021-01-01\n",
        "since,friend_id,user_id\n2020,1,2\n2021,2,3\n",
        ",0,1\n0,1,2\n1,2,3\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
        "%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 2\n2 1\n3 2\n",
        "%%MatrixMarket matrix coordinate integer general\n% 3 3 2\n2 1 1\n3 2 1\n",
        "%%MatrixMarket matrix coordinate integer general\n%3 3 3\n1 1 2\n2 1 1\n3 2 1\n",
    ],
)
def test_edge_lists_lose_no_edge(load, text):
    network = load(text)
    assert friendships(network) == ["1-2", "2-3"] and len(network.user_ids) == 3


def test_a_quoted_cell_may_hold_anything(load):
    network = load(users='id,note\n1,"a, ""b""\n\n# c"\n"#2",d\n')
    assert network.user_ids[:2] == ["1", "#2"]
    assert network.texts["note"][:2] == ['a, "b"\n\n# c', "d"]


def test_a_row_that_passes_for_a_comment_is_pointed_out(load):
    assert warned(load("1,2\n#3,4\n"), "line 2: skipped as a comment")


def test_one_windows_byte_does_not_garble_utf8(load):
    assert load("from,to\nzoë,".encode() + "josé\n".encode("cp1252")).user_ids == ["zoë", "josé"]


def test_other_scripts_ask_for_their_encoding(load, refusal):
    text = "from,to\nИван,Ольга\n".encode("cp1251")
    assert "line 2" in refusal(text) and "--encoding" in refusal(text)
    assert load(text, encoding="cp1251").user_ids == ["Иван", "Ольга"]


def test_a_number_with_two_readings_asks(load, refusal):
    users = "id\tscore\n1\t1,234\n"
    assert "--decimal" in refusal(users=users)
    assert values(load(users=users, decimal="comma"), "score")[0] == 1.234
    assert values(load(users=users, decimal="point"), "score")[0] == 1234


def test_a_sheets_own_numbers_never_follow_its_texts(load):
    network = load(users=workbook(users=[["id", "a", "b", "c"], [1, 1.234, "2,5", 7]]))
    assert [values(network, name)[0] for name in "abc"] == [1.234, 2.5, 7]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1 2\n3\n4 5\n", "line 2"),
        ("1 2 3 4 5\n2 3\n3 4\n", "line 1: 5 cells"),
        ("from,to\na,b\nLee, Ann,b\n", "line 3: 3 cells"),
        ('from,to\n"a,b\nc,d\n', "line 2: a quoted cell"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 9\n1 2\n", "size line says 9"),
        ("", "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "cannot be unpacked"),
        (zipped(a="1 2", b="1 2"), "holds 2 files"),
        ("1 " + "2" * (1 << 20), "limit of 1 MiB"),
        (gzip.compress(b"\n" * (1 << 20), mtime=0) * 2000, "limit of 200 times"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa">]><osm/>'.encode("utf-16"), "entities"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_refusals_name_the_file_and_the_cause(refusal, content, words):
    message = refusal(content)
    assert words in message and "friends" in message


def test_a_missing_file_is_named(refusal, tmp_path):
    assert "nowhere.csv cannot be opened" in refusal(tmp_path / "nowhere.csv")
