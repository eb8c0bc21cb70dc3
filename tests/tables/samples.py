"""A small season, and short ways to type tables and to check what was read."""

import numpy as np
import pytest

from slcp_xl.messages import InputError
from slcp_xl.tables import ReadOptions, read_table
from slcp_xl.tables.grid import Grid

NAMES = ["North", "South", "Café"]
UNITS = [[3, 21, 51], [4, 15, 54], [0, 7, 12]]
ROWS = "North|3|21|51\nSouth|4|15|54\nCafé|0|7|12"
CLEAN = "Retailer|1|2|3\n" + ROWS
BLANK = np.nan


def grid(text, name="Sales"):
    """Cells are parted by | and are all text."""
    return Grid(name, [line.strip().split("|") for line in text.strip().split("\n")])


def read(text, **options):
    return read_table(
        grid(text) if isinstance(text, str) else Grid("Sales", text), ReadOptions(**options)
    )


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    return str(caught.value)


def assert_units(table, units):
    np.testing.assert_array_equal(table.units, np.array(units, float), strict=True)


def assert_sample(table):
    assert table.retailers == NAMES
    assert table.products is None
    assert_units(table, UNITS)


def said(holder):
    return " ".join(note.text for note in holder.notes)


def warned(holder):
    return " ".join(note.text for note in holder.notes if note.warning)


def values(labels):
    return {name: given.value for name, given in labels.items()}
