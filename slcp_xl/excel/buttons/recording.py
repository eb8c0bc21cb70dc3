"""The "Record shipments" button: from "Ship now" to the Shipped sheet."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np
from xlwings import Book, Sheet

from slcp_xl.core.arrays import Floats
from slcp_xl.excel.buttons import macros, ship_now
from slcp_xl.excel.buttons.actions import read_inputs
from slcp_xl.excel.buttons.drawing import draw_cells, set_up_view
from slcp_xl.excel.buttons.live import area, held_still, read_sheet, undone_on_failure, write_rows
from slcp_xl.excel.buttons.results import own_sheet
from slcp_xl.excel.buttons.shipped_edits import Edits, edits_for, week_heading
from slcp_xl.messages import InputError, counted, some_of
from slcp_xl.planning import build_season, plan_season
from slcp_xl.report.input_pages import input_pages
from slcp_xl.tables.reading import Role
from slcp_xl.tables.sheets import Book as NamedSheets
from slcp_xl.tables.table import Inputs, Table


def record_shipments(book: Book, confirm: Callable[[str], bool]) -> str:
    sheet = own_sheet(book, "Ship now")
    if sheet is None:
        raise InputError('There is no "Ship now" sheet to record. Press "Plan season" first.')
    grid, inputs = read_sheet(sheet), read_inputs(book, sheet.name)
    week, units = ship_now.planned_week(grid), ship_now.quantities(grid, inputs.sales)

    changes = np.column_stack([_unrecorded_past(inputs, week), units])
    question = ""
    if inputs.shipped and week < inputs.shipped.units.shape[1]:
        recorded = inputs.shipped.units[:, week]
        changes[recorded == units, week] = np.nan
        differing = np.flatnonzero(~np.isnan(recorded) & ~np.isnan(changes[:, week])).tolist()
        question = _question(inputs.shipped, week, differing, units) if differing else ""
    summary = f"{counted(np.nansum(units), 'unit')} in {counted((units > 0).sum(), 'shipment')}"
    if np.isnan(changes).all():
        return f"Week {week + 1} is already recorded: {summary}."
    if question and not confirm(question):
        return "Nothing was recorded."

    with held_still(book):
        name = _write(book, inputs.sales, changes)
    done = f"Recorded week {week + 1} on {name}: {summary}."
    if week and not inputs.shipped:
        done += " Earlier weeks are filled in as the plan assumed them: correct any that differ."
    return done


def _unrecorded_past(inputs: Inputs, week: int) -> Floats:
    """Once the sheet has any figure, its blanks mean that nothing was shipped."""
    if inputs.shipped or week == 0:
        return np.full((len(inputs.sales.retailers), week), np.nan)
    plan = plan_season(build_season(inputs))
    if plan.season.observed < week:
        raise InputError(
            f'"Ship now" is for week {week + 1}, but {inputs.sales.name} now ends with week '
            f"{plan.season.observed}. {ship_now.PLAN_AGAIN}"
        )
    return plan.shipments[:, :week]


def _question(shipped: Table, week: int, rows: list[int], units: Floats) -> str:
    cells = [
        f"{shipped.place(row, week)} ({shipped.units[row, week]:,.15g}, not {units[row]:,.0f})"
        for row in rows[:5]
    ]
    return (
        f"Week {week + 1} already has other figures: {some_of(cells, len(rows))}.\n\n"
        'Replace them with those on "Ship now"?'
    )


def _write(book: Book, sales: Table, changes: Floats) -> str:
    sheets = NamedSheets(book.sheet_names, lambda name: read_sheet(book.sheets[name]))
    name = sheets.sheet_for(Role.SHIPPED, None)
    if name is None:
        return _add_sheet(book, sales, changes)
    grid = sheets.load(name)
    edits = edits_for(grid, sales, changes)
    _apply(book.sheets[name], {(grid.top + r, grid.left + c): v for (r, c), v in edits.items()})
    return name


def _add_sheet(book: Book, sales: Table, units: Floats) -> str:
    weeks = max(units.shape[1], sales.units.shape[1])
    shipped = replace(
        sales,
        units=np.pad(units, ((0, 0), (0, weeks - units.shape[1])), constant_values=np.nan),
        week_labels=[week_heading(sales, week) for week in range(weeks)],
    )
    page = next(p for p in input_pages(Inputs(sales, shipped=shipped)) if p.name == "Shipped")
    with undone_on_failure() as on_failure:
        sheet = book.sheets.add(page.name, after=book.sheets[sales.name])
        on_failure(sheet.delete)
        draw_cells(sheet, page)
        set_up_view(sheet, page)
    return page.name


def _apply(sheet: Sheet, edits: Edits) -> None:
    if macros.is_filtered(sheet):  # Excel would write a block's values to the wrong rows
        raise InputError(f"{sheet.name} is filtered. Clear the filter, and press again.")
    with undone_on_failure() as on_failure:
        for top, column, values in _column_runs(edits):
            cells = area(sheet, top, column, top + len(values) - 1, column)
            typed = cells.formula
            if any(str(entry).startswith("=") for entry in np.ravel(typed)):
                raise InputError(
                    f"{sheet.name}!{cells.address.replace('$', '')}: there is a formula where "
                    "shipments must go. Clear it, and press again."
                )
            write_rows(sheet, top, column, [[value] for value in values])
            on_failure(partial(setattr, cells, "formula", typed))


def _column_runs(edits: Edits) -> Iterator[tuple[int, int, list[str | float]]]:
    """The top, column and values of each unbroken run, so that no other cell is written."""
    places = enumerate(sorted(edits, key=lambda place: place[::-1]))
    for _, run in groupby(places, key=lambda entry: (entry[1][1], entry[1][0] - entry[0])):
        cells = [place for _, place in run]
        yield *cells[0], [edits[cell] for cell in cells]
