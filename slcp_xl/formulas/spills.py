"""Ranges into a season, and a report's table into a spill with its notes below."""

from collections.abc import Mapping, Sequence

import numpy as np

from slcp_xl import tables
from slcp_xl.core.arrays import Floats, weeks_filled
from slcp_xl.core.regression import is_thin
from slcp_xl.formulas.cells import Rows, wrapped
from slcp_xl.messages import InputError, Note, counted
from slcp_xl.planning import Season, build_season
from slcp_xl.planning.timeline import read_history
from slcp_xl.report.table import ReportTable
from slcp_xl.tables.grid import Grid
from slcp_xl.tables.lists.kinds import KINDS


def season_of(grids: Mapping[str, Grid]) -> Season:
    """By the names of a formula's arguments."""
    history, shipped, settings = map(grids.get, ("history", "shipped", "settings"))
    lists = {kind: grids[kind.name] for kind in KINDS if kind.name in grids}
    inputs = tables.inputs_from_grids(grids["sales"], history, shipped, settings, lists=lists)
    return build_season(inputs)


def past_seasons(history: Grid) -> tuple[Floats, list[Note]]:
    """A row of weekly units for each season, as far as the last week that any has."""
    table = tables.read_history(history)
    if table is None:
        raise InputError(
            f"{history.name}: the history has no sales. Select them with their header."
        )
    notes = list(table.notes)
    units, _ = read_history(table, weeks_filled(~np.isnan(table.units)), notes)
    if is_thin(units):
        rows = counted(len(units), "row")
        notes.insert(0, Note(f"The history ({rows}) is too short or too uniform to rely on.", True))
    return units, notes


def spill(table: ReportTable, notes: Sequence[Note]) -> Rows:
    return with_notes([table.header, *table.rows()], notes)


def stacked(*report_tables: ReportTable | None) -> Rows:
    """One below another, with an empty row between."""
    parts: list[Rows] = [[[""], table.header, *table.rows()] for table in report_tables if table]
    return [row for part in parts for row in part][1:]


def with_notes(rows: Rows, notes: Sequence[Note]) -> Rows:
    """After an empty row, each note has its kind in the first column and its text in the last.

    Only from there can text run on: the other cells of a spill are never truly empty.
    """
    gap = [""] * (max(map(len, rows)) - 2)
    lines = [
        ["Warning" if note.warning else "Note", *gap, line]
        for note in notes
        for line in wrapped(note.text)
    ]
    return [*rows, [""], *lines] if lines else rows
