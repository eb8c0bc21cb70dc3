"""What a new week means for the settings in the columns of Sales."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from slcp_xl.core.arrays import Floats, weeks_filled
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning import build_season, plan_season
from slcp_xl.recording.export import Merge, name_of
from slcp_xl.recording.ship_now import ShipNow
from slcp_xl.recording.wide_sheet import keys_of
from slcp_xl.report.input_pages import own_columns
from slcp_xl.report.page import Content
from slcp_xl.report.table import Column
from slcp_xl.settings import SETTINGS, THIS_WEEK
from slcp_xl.tables.table import Inputs, Table

Changes = dict[tuple[str, int], float | None]  # by setting and row; None clears
Inherited = dict[tuple[str, int], str | float]  # by column and row

_NOT_INHERITED = {"start_week", "opening_stock", *(setting.name for setting in THIS_WEEK)}


def clear_used(sales: Table, used_on: ShipNow | None, notes: list[Note]) -> Changes:
    """Every override and count, or only those that show on the sheet that they were `used_on`."""
    override, count = _column(sales, "override"), _column(sales, "on_hand")
    used = {"override": ~np.isnan(override), "on_hand": ~np.isnan(count)}
    if used_on:
        used["override"] &= used_on.is_overridden
        used["on_hand"] &= count == used_on.on_hand
    nouns = {"override": "override", "on_hand": "count"}
    if cleared := [counted(rows.sum(), nouns[name]) for name, rows in used.items() if rows.any()]:
        notes.append(Note(f"Cleared {some_of(cleared)} from {sales.name}."))
    return {(name, int(row)): None for name, rows in used.items() for row in np.flatnonzero(rows)}


def unused_overrides(sales: Table, ship_now: ShipNow) -> Iterator[Note]:
    override = _column(sales, "override")
    unused = ~np.isnan(override) & ~ship_now.is_overridden
    if (rows := np.flatnonzero(unused & (override != np.nan_to_num(ship_now.units)))).size:
        cells = [sales.columns["override"].place(int(row)) for row in rows[:5]]
        text = (
            f"The override in {some_of(cells, rows.size)} is not what Ship now says, and Ship now "
            "is what is recorded. If the override was sent, correct Shipped."
        )
        yield Note(text, warning=True)


def new_counts(merged: Merge, export: Table, notes: list[Note]) -> Changes:
    """A count is of the export's last week, so it holds only if no later week has sales."""
    if merged.last_week < weeks_filled(~np.isnan(merged.sales.units)):
        return {}
    counts = np.append(_column(export, "on_hand"), np.nan)[merged.source]
    rows = np.flatnonzero(~np.isnan(counts)).tolist()
    if rows:
        notes.append(Note(f"On hand has the export's {counted(len(rows), 'count')}."))
    return {("on_hand", row): float(counts[row]) for row in rows}


def for_new_rows(sales: Table, merged: Merge, export: Table) -> Changes:
    changes: Changes = {}
    for row in range(len(sales.retailers), len(merged.source)):
        if start := int(np.isnan(merged.sales.units[row]).argmin()):
            changes["start_week", row] = start + 1

    def columns(table: Table) -> dict[str, list[Content]]:
        names = sorted(table.columns.keys() - _NOT_INHERITED)
        return {name: Column(name, table.columns[name].values).cells() for name in names}

    found = _inherited(columns(sales), columns(export), merged)
    return changes | {place: float(value) for place, value in found.items()}


def own_cells_of_new_rows(sales: Table, merged: Merge, export: Table) -> Inherited:
    ours, theirs = ({c.header: c.cells() for c in own_columns(table)} for table in (sales, export))
    return _inherited(ours, theirs, merged)


def _inherited(
    columns: dict[str, list[Content]], exported: dict[str, list[Content]], merged: Merge
) -> Inherited:
    """The export's value, or else one that all rows of the product, or of the retailer, share."""
    keys, found = keys_of(merged.sales), {}
    for name, cells in columns.items():
        if len(cells) == len(keys):
            break
        by_retailer, by_product = defaultdict(set), defaultdict(set)
        for (retailer, product), cell in zip(keys, cells, strict=False):
            by_retailer[retailer].add(cell)
            by_product[product].add(cell)
        for row in range(len(cells), len(keys)):
            given = {exported[name][merged.source[row]]} if name in exported else set()
            choices = given, by_product[keys[row][1]], by_retailer[keys[row][0]]
            shared = (cell for choice in choices if len(choice) == 1 for cell in choice)
            if (cell := next((cell for cell in shared if cell is not None), None)) is not None:
                found[name, row] = cell
    return found


def unmerged(export: Table) -> Iterator[Note]:
    if labels := [SETTINGS[name].label for name in export.columns if name != "on_hand"]:
        yield Note(f"Not merged from {export.name}, but for new rows: {some_of(labels)}.")


def _column(table: Table, name: str) -> Floats:
    blank = np.full(len(table.retailers), np.nan)
    return table.columns[name].values if name in table.columns else blank


def forgotten_corrections(inputs: Inputs, changes: Changes) -> Iterator[Note]:
    """For the counts that are cleared with no new one in their place."""
    cleared = [row for (name, row), value in changes.items() if name == "on_hand" and value is None]
    if not cleared:
        return
    correction = plan_season(build_season(inputs)).replay.count_correction
    if (rows := np.intersect1d(np.flatnonzero(correction), cleared)).size:
        keys = keys_of(inputs.sales)
        gaps = [f"{name_of(keys[row])} ({correction[row]:+,.0f})" for row in rows[:5]]
        text = (
            f"The count differed from the computed stock for {some_of(gaps, rows.size)}. Without "
            f"a new {SETTINGS['on_hand'].mention}, the next plan goes back to the computed stock."
        )
        yield Note(text, warning=True)
