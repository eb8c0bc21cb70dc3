"""The record step. It writes nothing, and knows nothing of Excel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from slcp_xl.core.arrays import Floats, weeks_filled
from slcp_xl.messages import InputError, Note
from slcp_xl.planning.timeline import read_timeline
from slcp_xl.planning.values import Values
from slcp_xl.recording import row_settings
from slcp_xl.recording.export import Merge, merge
from slcp_xl.recording.ship_now import PLAN_AGAIN, read_ship_now
from slcp_xl.recording.shipments import shipments_to_record
from slcp_xl.recording.wide_sheet import Edits, WideSheet
from slcp_xl.report.input_pages import settings_edits, shipped_page, with_weeks
from slcp_xl.report.package.cells import position_of
from slcp_xl.report.page import Page
from slcp_xl.settings import SETTINGS
from slcp_xl.tables import read_export, read_shipped, read_table
from slcp_xl.tables.grid import Grid
from slcp_xl.tables.options import NO_OPTIONS, ReadOptions
from slcp_xl.tables.reading import Role
from slcp_xl.tables.sheets import Book
from slcp_xl.tables.table import Inputs, Table


@dataclass(frozen=True)
class Recording:
    edits: dict[str, Edits]  # by sheet
    new_pages: Sequence[Page]  # a Shipped sheet, where the workbook has none
    question: str  # to be answered with yes before anything is written; "" for none
    notes: Sequence[Note]  # what changes

    @property
    def summary(self) -> str:
        return "\n".join(f"{'WARNING: ' if n.warning else ''}{n.text}" for n in self.notes)


def record(
    sheets: Book,
    inputs: Inputs,
    ship_now: Grid | None,
    export: Grid | None = None,
    options: ReadOptions = NO_OPTIONS,
) -> Recording:
    """Record Ship now as edited, merge the export, and clear the overrides and counts used.

    `inputs` were read from `sheets`, and `options` say how to read the export, on top of the
    choices that the workbook keeps.
    """
    sales, values = inputs.sales, Values(inputs)
    if sales.name not in sheets.names:
        raise InputError(
            f'There is no sheet "{sales.name}" to record on. Add one, headed "Retailer", '
            '"Product" and the weeks 1, 2, 3.'
        )
    timeline = read_timeline(inputs, values, [])
    sent = read_ship_now(ship_now, sales) if ship_now else None
    if sent and timeline.observed < sent.week:
        raise InputError(
            f'"Ship now" is for week {sent.week + 1}, but {sales.name} now ends with week '
            f"{timeline.observed}. {PLAN_AGAIN}"
        )
    last_shipped = weeks_filled(~np.isnan(inputs.shipped.units)) if inputs.shipped else 0
    due = sent.week + 1 if sent else max(last_shipped, timeline.observed)
    options = options.over(inputs.options)
    sold = read_export(export, sales, options, due - 1 if due else None) if export else None
    start = values.whole_by_row("start_week")
    merged = merge(sales, sold, timeline.weeks, due, start) if sold else Merge.of_nothing(sales)
    rows = len(merged.sales.retailers)
    shipments = shipments_to_record(inputs, sent, rows) if sent else None

    notes = [shipments.note] if shipments else [Note('There is no "Ship now" sheet to record.')]
    notes += merged.notes
    settings: row_settings.Changes = {}
    own: row_settings.Inherited = {}
    if sent and timeline.observed == sent.week:
        notes += row_settings.unused_overrides(sales, sent)
        settings |= row_settings.clear_used(sales, None, notes)
    elif merged.last_week > timeline.observed:
        settings |= row_settings.clear_used(sales, None, notes)
    elif shipments and shipments.is_first_time:  # the planner may have typed next week's already
        settings |= row_settings.clear_used(sales, sent, notes)
    if sold:
        settings |= row_settings.for_new_rows(sales, merged, sold)
        own = row_settings.own_cells_of_new_rows(sales, merged, sold)
        notes += row_settings.unmerged(sold)
        settings |= row_settings.new_counts(merged, sold, notes)
    if not sent or timeline.observed == sent.week:
        notes += row_settings.forgotten_corrections(inputs, settings)

    edits = {sales.name: _sales_edits(sheets, sales, merged, settings, own, timeline.weeks)}
    if values.is_set("through_week") and merged.last_week > timeline.observed:
        _move_through_week(sheets, values.place("through_week"), merged.last_week, edits, notes)
    if sold and (name := sheets.settings_sheet()):  # how to read next week's export
        choices = replace(inputs, sales=replace(sales, labels={}), options=options)
        edits[name] = edits.get(name, {}) | (settings_edits(sheets.load(name), choices) or {})
    changes = shipments.changes if shipments else np.full((rows, 1), np.nan)
    if inputs.shipped:  # a new row gets its line on Shipped, which a plan would otherwise miss
        changes[len(sales.retailers) :, -1] = 0.0
    pages = _put_shipments(sheets, merged.sales, changes, edits)
    question = shipments.question if shipments else ""
    return Recording(
        {name: cells for name, cells in edits.items() if cells}, pages, question, notes
    )


def _sales_edits(
    sheets: Book,
    before: Table,
    merged: Merge,
    settings: row_settings.Changes,
    own: row_settings.Inherited,
    weeks: int,
) -> Edits:
    def is_change(name: str, row: int, value: float | None) -> bool:
        is_there = name in before.columns and row < len(before.retailers)
        return not is_there or before.columns[name].values[row] != value

    settings = {place: value for place, value in settings.items() if is_change(*place, value)}
    if not settings and np.isnan(merged.changes).all():
        return {}
    sheet = WideSheet(sheets.load(before.name), Role.SALES, merged.sales)
    sheet.put_units(merged.changes, read_table)
    for (name, row), value in settings.items():
        sheet.put_setting(SETTINGS[name], row, value, weeks)
    for (heading, row), content in own.items():
        sheet.put_own(heading, row, content)
    return sheet.edits


def _move_through_week(
    sheets: Book, place: str, week: int, edits: dict[str, Edits], notes: list[Note]
) -> None:
    """Or the next plan would leave out the week that was just merged."""
    name, position, mention = place.rpartition("!")[0], position_of(place), "Sales through week"
    if position and name in sheets.names:
        grid = sheets.load(name)
        if isinstance(grid.cell(position[0] - grid.top, position[1] - grid.left), int | float):
            edits.setdefault(name, {})[position] = float(week)
            notes.append(Note(f'"{mention}" in {place} is now {week}.'))
            return
    notes.append(Note(f'Set "{mention}" in {place} to {week}, or clear it.', warning=True))


def _put_shipments(
    sheets: Book, sales: Table, changes: Floats, edits: dict[str, Edits]
) -> list[Page]:
    """Adds to `edits`; or, where there is no Shipped sheet, returns one."""
    if np.isnan(changes).all():
        return []
    if name := sheets.sheet_for(Role.SHIPPED, None):
        sheet = WideSheet(sheets.load(name), Role.SHIPPED, sales)
        sheet.put_units(changes, partial(read_shipped, sales=sales))
        edits[name] = sheet.edits
        return []
    shipped = with_weeks(
        replace(sales, units=changes[:, :0]), max(changes.shape[1], sales.units.shape[1])
    )
    shipped.units[:, : changes.shape[1]] = changes
    return [shipped_page(shipped)]
