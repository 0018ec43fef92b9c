"""Columns of money, percentages, clock times, marks, scales and dates."""

from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.readers.views import values, warned


def column(*cells):
    return "id\tv\n" + "".join(f'{number}\t"{cell}"\n' for number, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["$1,200", "$950"], "money", [1200, 950]),
        (["-$5.50", "($20)", "$-1", "0", "-"], "money", [-5.5, -20, -1, 0, None]),
        (["1.200 €", "950 €"], "money", [1200, 950]),
        (["$1.200", "$950"], "money", [1200, 950]),
        (["€1.200,50", "€ 3"], "money", [1200.5, 3]),
        (["£1.2m", "£950k", "£4.1M"], "money", [1_200_000, 950_000, 4_100_000]),
        (["CHF 1'200", "CHF 80"], "money", [1200, 80]),
        (["12.5%", "-8 %", "0", ""], "percentages", [12.5, -8, 0, None]),
        (["12,5 %", "8%"], "percentages", [12.5, 8]),
        (["34:30", "1:02:30", "0:45"], "minutes", [34.5, 62.5, 0.75]),
        (["8 / 10", "7.5/10", "10 out of 10"], "marks out of 10", [8, 7.5, 10]),
        (["171 cm", "183cm"], "numbers of cm", [171, 183]),
        (["5 - Expert", "3", "1 = Novice", "N/A"], "steps of a scale", [5, 3, 1, None]),
        (["Agree (4)", "Strongly disagree (1)"], "steps of a scale", [4, 1]),
    ],
)
def test_numbers_are_read_and_their_text_is_kept(load, cells, kind, expected):
    network = load(users=column(*cells))
    assert values(network, "v") == expected and network.columns["users"][f"read as {kind}"] == ["v"]
    assert network.texts == {"v_as_written": [cell or None for cell in cells]} and not network.warnings


@pytest.mark.parametrize(
    "cells",
    [
        ["$5", "€5"],
        ["12%", "0.5"],
        ["3/4", "5/9"],
        ["1B", "2B"],
        ["5 Main St", "7 Elm Rd"],
        ["5 - Leeds", "5 - York"],
        ["1. März 2024", "2. Mai 2024"],
        ["10-A", "11-B"],
        ["24-05-13", "23-12-30"],
        ["2023/24", "2023/24"],
        ["6-7", "5-11"],
        ["1.2.10", "1.3.11"],
        ["31/02/2024", "01/03/2024"],
        ["2024-05-01", "soon"],
    ],
)
def test_what_is_not_plainly_one_of_them_stays_text(load, cells):
    assert load(users=column(*cells)).texts == {"v": cells}


def test_the_odd_cell_is_named(load):
    assert warned(load(users=column("$5", "unpaid", "$7")), "line 3: 'unpaid' is not a number")


MAY, EVENING = date(2024, 5, 1), datetime(2024, 5, 1, 21, 5)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2024-05-01", ""], MAY),
        (["2024-05-01 00:00:00", ""], MAY),
        (["2024-05-01T21:05", "2024-05-02"], EVENING),
        (["2024-05-01T23:05:00+02:00", "2024-05-01T23:05:00Z"], EVENING.replace(tzinfo=UTC)),
        (["2024/05/01 9:05:00 PM", "2024/05/01 12:05:00 AM"], EVENING),
        (["1/5/2024", "13/5/2024"], MAY),
        (["5/1/24 21:05", "5/13/24 9:00"], EVENING),
        (["01.05.2024", "02.05.2024"], MAY),
        (["1 May 2024", "2nd September 2024"], MAY),
        (["01-May-24", "NA"], MAY),
        (["3-Mar-61", "4-Apr-70"], date(1961, 3, 3)),
        (["May 1, 2024", "Sept. 2, 2024"], MAY),
    ],
)
def test_dates(load, cells, expected):
    assert load(users=column(*cells)).dates["v"][0].as_py() == expected


def test_dates_that_can_be_read_in_two_ways(load):
    users = column("01/05/2024", "02/05/2024")
    assert not load(users=users).dates and warned(
        load(users=users), "--dates day-first or --dates month-first"
    )
    assert load(users=users, dates="day-first").dates["v"][0].as_py() == MAY
    assert load(users=users, dates="month-first").dates["v"][0].as_py() == date(2024, 1, 5)


def test_a_column_can_be_kept_as_text(load):
    network = load(users="id,zip,pay\n1,01234,$5\n2,90210,$6\n", text_column=["zip", "pay"])
    assert network.texts == {"zip": ["01234", "90210"], "pay": ["$5", "$6"]} and not network.attributes


def test_a_float32_is_its_shortest_decimal(load):
    short = np.array([4.1, 0.3], np.float32)
    for users in (
        pa.table({"id": [1, 2], "v": short}),
        pd.DataFrame({"id": [1, 2], "v": short}).to_parquet(),
    ):
        assert values(load(users=users), "v") == [4.1, 0.3]
