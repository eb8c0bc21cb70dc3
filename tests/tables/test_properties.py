"""A season written in any form reads back the same, and no grid makes the reader crash."""

import csv
import datetime
import io
import random
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slcp_xl.messages import InputError
from slcp_xl.tables import ReadOptions, inputs_from_grids
from slcp_xl.tables.column import first_alike
from slcp_xl.tables.files.fields import split_fields
from slcp_xl.tables.grid import Grid
from tests.tables.samples import assert_units, values
from tests.tables.workbooks import WRITERS

seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)

NAMES = [
    "A",
    "c",
    "00123",
    "123",
    "1-2",
    "Ñuñoa",
    "Smith, J; Ltd",
    'The "Nook"',
    "=x",
    "Total Sports",
]
FIRST_DAY = datetime.date(2026, 12, 14)  # of ISO week 51, in a year of 53
WEEKS = [
    lambda week: week + 1,
    lambda week: f"Semana {week + 1}",
    lambda week: f"W{(50 + week) % 53 + 1}",
    lambda week: (FIRST_DAY + datetime.timedelta(weeks=week)).strftime("%G-W%V"),
    lambda week: (FIRST_DAY + datetime.timedelta(weeks=week)).strftime("%d/%m/%Y"),
    lambda week: (FIRST_DAY + datetime.timedelta(weeks=week)).strftime("%m/%d/%Y"),
]
NUMBERS = [
    lambda units: units,
    lambda units: f"{units:,.2f}",
    lambda units: f"{units:,.1f}".translate(str.maketrans(",.", ".,")),
    lambda units: f"{units:,}".replace(",", "\xa0"),
    lambda units: f"({-units})" if units < 0 else str(units or "-"),
]


def wide(keys, units, week, number, chance):
    rows = [[*key, *map(number, row)] for key, row in zip(keys, units, strict=True)]
    header = ["Tienda", "SKU", *map(week, range(len(units[0])))]
    if chance.random() < 0.5:
        header.append("Total")
        rows = [[*cells, number(sum(row))] for cells, row in zip(rows, units, strict=True)]
        rows.append(["Total", None, *(number(sum(column)) for column in zip(*units, strict=True))])
    return [header, *rows]


def long(keys, units, week, number, chance):
    first, *later = (
        [[week(index), *key, number(sold)] for key, sold in zip(keys, column, strict=True)]
        for index, column in enumerate(zip(*units, strict=True))
    )
    lines = [line for lines in later for line in lines]
    return [["Week", "Store", "Product", "Qty"], *first, *chance.sample(lines, len(lines))]


def as_text(rows, chance):
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=chance.choice(",;\t"),
        lineterminator=chance.choice(["\n", "\r\n", "\r"]),
        quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("seed", range(120))
def test_a_season_in_any_form_reads_back(sales_in, seed):
    chance = random.Random(seed)
    kind = chance.choice(["csv"] * 5 + list(WRITERS))
    names = [name for name in NAMES if kind == "csv" or name != "=x"]
    keys = [(name, sku) for name in names for sku in ("9780306406157", "x")]
    keys = chance.sample(keys, chance.randint(1, 8))
    weeks = chance.randint(3, 14)
    units = [[chance.choice([0, -3, 7, 48, 1250, 31000]) for _ in range(weeks)] for _ in keys]
    form = chance.choice([wide, long])
    rows = form(keys, units, chance.choice(WEEKS), chance.choice(NUMBERS), chance)
    rows.insert(chance.randint(1, len(rows)), [])
    rows = [["Autumn sales"], ["Precio", "$45"], *[[]] * chance.randint(0, 2), *rows]
    margin = [None] * chance.randint(0, 2)
    rows = [margin + row for row in rows]

    data = as_text(rows, chance) if kind == "csv" else WRITERS[kind]({"Hoja1": rows})
    table = sales_in(f"season.{kind}", data)
    assert list(zip(table.retailers, table.products, strict=True)) == keys
    assert_units(table, units)
    assert values(table.labels) == {"price": 45}
    assert "add up to" not in " ".join(note.text for note in table.notes)


PIECES = ["a", "é", "12345678", "123456789", " ", ",", ",", "\n", '"', '""', '"a,\n"']


@seeded
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_the_fast_split_equals_the_csv_module_or_declines(text):
    fields = split_fields(text.encode(), ",")
    if fields is None:
        assert '"' in text
        return
    rows = [row or [""] for row in csv.reader(io.StringIO(text), strict=True)] or [[""]]
    assert list(fields) == rows
    for index in range(fields.width + 1):
        expected = [row[index] if index < len(row) else "" for row in rows[1:]]
        assert fields.column(index, 1).tolist() == expected


def test_first_alike_equals_a_dictionary():
    left, right = np.random.default_rng(1).integers(0, 150, (2, 20_000)) << 40
    first = {}
    expected = [
        first.setdefault(pair, row) for row, pair in enumerate(zip(left, right, strict=True))
    ]
    assert first_alike(left, right).tolist() == expected


HEADINGS = [
    "Store",
    "SKU",
    "Week",
    "Date",
    "Units",
    "Year",
    "Season",
    "Price",
    "On hand",
    "Total",
    1,
    2,
    None,
]
CELLS = [
    *HEADINGS,
    None,
    None,
    "",
    "A",
    "B",
    "B Total",
    "Average",
    0,
    3,
    52,
    2025,
    2026,
    -1.5,
    "1,234",
    "-",
    "#N/A",
    True,
    "2026-W53",
    "1/2/2026",
    "9999-12-31",
    FIRST_DAY,
    datetime.time(1),
    float("inf"),
]
GRIDS = st.builds(
    lambda header, rows: Grid("S", [["Store", *header], *rows]),
    st.lists(st.sampled_from(HEADINGS), max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=4),
)


@seeded
@given(GRIDS, GRIDS)
def test_any_grid_gives_a_sound_table_or_a_message(grid, other):
    with suppress(InputError):
        inputs = inputs_from_grids(grid, other, other, options=ReadOptions())
        for table in filter(None, (inputs.sales, inputs.history, inputs.shipped)):
            assert table.units.shape == (len(table.retailers), len(table.week_labels))
            assert all(table.retailers)
            assert not np.isinf(table.units).any()
