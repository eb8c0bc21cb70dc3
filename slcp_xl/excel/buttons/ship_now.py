"""Reads back the "Ship now" sheet, as the planner edited it."""

import re

import numpy as np

from slcp_xl.core.arrays import Floats
from slcp_xl.messages import InputError
from slcp_xl.settings import SETTINGS
from slcp_xl.tables import parse_setting
from slcp_xl.tables.grid import Grid
from slcp_xl.tables.spelling.cells import quoted, text_of
from slcp_xl.tables.table import Table

Key = tuple[str, str]  # retailer and product

PLAN_AGAIN = 'Press "Plan season" to make it afresh.'
_WHOLE_UNITS = SETTINGS["override"]


def keys_of(table: Table) -> list[Key]:
    products = table.products or [""] * len(table.retailers)
    return list(zip(table.retailers, products, strict=True))


def planned_week(grid: Grid) -> int:
    """Counted from 0."""
    titles = (re.fullmatch(r"Ship now: week (\d+)", text_of(c)) for r in grid.rows for c in r)
    if title := next(filter(None, titles), None):
        return int(title[1]) - 1
    raise InputError(f"{grid.name}: the title that gives the week is gone. {PLAN_AGAIN}")


def quantities(grid: Grid, sales: Table) -> Floats:
    """In the order of `sales`. A cleared cell is 0, and a deleted row NaN."""
    top, header = _header(grid)
    units_column = header.index("Ship now")
    place_of = {key: place for place, key in enumerate(keys_of(sales))}
    units = np.full(len(place_of), np.nan)
    for row in range(top + 1, len(grid.rows)):
        retailer, product = (
            text_of(grid.cell(row, header.index(name))) if name in header else ""
            for name in ("Retailer", "Product")
        )
        if not retailer:
            continue
        place = place_of.get((retailer, product))
        if place is None or not np.isnan(units[place]):
            cause = f"is not on {sales.name}" if place is None else "is listed twice"
            raise InputError(
                f"{grid.address(row, header.index('Retailer'))}: {quoted(retailer)} {cause}. "
                f'Correct the row, or press "Plan season" again.'
            )
        units[place] = _units(grid, row, units_column)
    return units


def _header(grid: Grid) -> tuple[int, list[str]]:
    for index, row in enumerate(grid.rows):
        header = list(map(text_of, row))
        if "Retailer" in header and "Ship now" in header:
            return index, header
    raise InputError(f'{grid.name}: the headings "Retailer" and "Ship now" are gone. {PLAN_AGAIN}')


def _units(grid: Grid, row: int, column: int) -> float:
    cell = grid.cell(row, column)
    try:
        return float(parse_setting(_WHOLE_UNITS, cell)) if text_of(cell) else 0.0
    except ValueError:
        raise InputError(
            f"{grid.address(row, column)}: {quoted(cell)} cannot be shipped. "
            "Enter a whole number of units, 0 or more."
        ) from None
