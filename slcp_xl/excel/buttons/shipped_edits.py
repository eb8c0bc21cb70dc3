"""Which cells of the Shipped sheet must change for it to hold some shipments."""

import re
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Bools, Floats
from slcp_xl.excel.buttons.ship_now import keys_of
from slcp_xl.messages import InputError
from slcp_xl.tables import read_shipped, read_table
from slcp_xl.tables.column import columns_of
from slcp_xl.tables.grid import Grid
from slcp_xl.tables.options import NO_OPTIONS
from slcp_xl.tables.reading import Reading, Role
from slcp_xl.tables.shape.header import find_header
from slcp_xl.tables.shape.layout import Body, Layout, lay_out
from slcp_xl.tables.spelling.cells import quoted, text_of
from slcp_xl.tables.spelling.words import Part
from slcp_xl.tables.table import Table

Edits = dict[tuple[int, int], str | float]  # by row and column of the grid


def week_heading(sales: Table, week: int) -> str:
    return sales.calendar.label(week) if sales.calendar else str(week + 1)


def edits_for(grid: Grid, sales: Table, changes: Floats) -> Edits:
    """`changes` is by the sales' rows and weeks, and NaN where a cell is to stay as it is.

    Missing retailers are added below the last one, and missing weeks right of the last.
    """
    header = find_header(grid, NO_OPTIONS)
    reading = Reading(grid, NO_OPTIONS, Role.SHIPPED)
    body = Body(reading, header, columns_of(grid)) if header else None
    layout = lay_out(body) if body else None
    if not (body and layout and layout.weeks):
        raise _unsuited(grid, 'it needs a "Retailer" column and a column for each week')
    additions: Edits = {}
    rows = _rows(body, layout, sales, np.any(~np.isnan(changes), axis=1), additions)
    columns = _columns(body, layout, sales, changes.shape[1], additions)
    figures: Edits = {
        (rows[row], columns[week]): float(changes[row, week])
        for row, week in np.argwhere(~np.isnan(changes)).tolist()
    }
    _require_blank(grid, additions)
    _require_read_back(grid, additions | figures, sales, changes)
    return additions | figures


def _rows(body: Body, layout: Layout, sales: Table, wanted: Bools, added: Edits) -> dict[int, int]:
    grid, retailer_column = body.reading.grid, layout.parts[Part.RETAILER]
    row_of = {}
    if body.is_filled(retailer_column):
        listed = read_table(grid)
        for index, (retailer, product) in enumerate(keys_of(listed)):
            sheet_row = int(re.findall(r"\d+", listed.place(index, 0))[-1]) - 1
            row_of[retailer, product if sales.products else ""] = sheet_row - grid.top
    last = max(row_of.values(), default=body.start - 1)
    rows = {}
    for index, key in enumerate(keys_of(sales)):
        if key not in row_of and wanted[index]:
            row_of[key] = last = last + 1
            added[last, retailer_column] = key[0]
            if key[1]:
                if Part.PRODUCT not in layout.parts:
                    raise _unsuited(grid, 'it needs a "Product" column')
                added[last, layout.parts[Part.PRODUCT]] = key[1]
        if key in row_of:
            rows[index] = row_of[key]
    return rows


def _columns(body: Body, layout: Layout, sales: Table, weeks: int, added: Edits) -> list[int]:
    columns = list(layout.weeks)
    for week in range(len(columns), weeks):
        columns.append(columns[-1] + 1)
        added[body.header.bottom, columns[-1]] = week_heading(sales, week)
    return columns


def _require_blank(grid: Grid, additions: Edits) -> None:
    for (row, column), content in additions.items():
        if row < len(grid.rows) and text_of(grid.cell(row, column)):
            raise InputError(
                f"{grid.address(row, column)}: {quoted(content)} must be added here, but the cell "
                "is in use. Insert an empty row or column for it, and press again."
            )


def _require_read_back(grid: Grid, edits: Edits, sales: Table, changes: Floats) -> None:
    """Next week's plan must find each figure under the retailer and week that it is meant for."""
    height, width = (max(place) + 1 for place in zip(*edits, strict=True))
    rows = [[*row, *[None] * (width - len(row))] for row in grid.rows]
    rows += [[None] * width for _ in range(height - len(rows))]
    for (row, column), content in edits.items():
        rows[row][column] = content
    found = read_shipped(replace(grid, rows=rows), sales)
    changed = ~np.isnan(changes)
    units = found.units[:, : changes.shape[1]] if found else np.empty(0)
    if units.shape != changes.shape or (units[changed] != changes[changed]).any():
        raise _unsuited(grid, f"it needs the weeks of {sales.name}, from the first and in order")


def _unsuited(grid: Grid, need: str) -> InputError:
    return InputError(
        f"{grid.name}: shipments cannot be recorded here, as {need}. Rearrange the sheet, or type "
        "this week's shipments in yourself."
    )
