"""Figures that would mislead a forecast: a slip of the finger, a store not yet open, a holiday."""

from collections.abc import Iterator, Sequence

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, ratio, sums_by
from slcp_xl.core.events.marks import Marks
from slcp_xl.core.problem import History
from slcp_xl.messages import Note, some_of, week_span
from slcp_xl.planning.timeline import cells
from slcp_xl.settings import MAX_WEEKS
from slcp_xl.tables.table import Table

_SPIKE, _SHARED_SPIKE = 8.0, 3.0  # times the row's next best week; and the same for its peers
_FEWEST_WEEKS, _FEWEST_UNITS = 3, 50
_STEADY = 0.7  # the share of weeks with a sale, in a row that is not lumpy
_MISSED_SHARE = 0.25  # of the other stores' season
_BUMP = 1.4  # times the better week beside it


def on_spikes(
    table: Table, units: Floats, run: Ints, events: Marks | None, kept: Bools | None = None
) -> Iterator[Note]:
    """`units` are the table's first weeks, in the rows that are `kept`."""
    if (weeks := units.shape[1]) <= _FEWEST_WEEKS:
        return
    most = units.max(axis=1)
    may_be = most * (1 + (weeks - 1) / _SPIKE) > units.sum(axis=1)  # spares sorting every row
    rows = np.flatnonzero(may_be & (most >= _FEWEST_UNITS))
    own, week = units[rows], units[rows].argmax(axis=1)
    is_odd = most[rows] > _SPIKE * np.sort(own, axis=1)[:, -2]
    is_odd &= (own > 0).mean(axis=1) >= _STEADY
    if events:
        is_odd &= ~np.isin(rows * MAX_WEEKS + week, events.row * MAX_WEEKS + events.week)
    if not is_odd.any():
        return
    rows, week = rows[is_odd], week[is_odd]
    # A peak that the product's other stores share is real, and so may a lone store's be.
    peers = sums_by(run, units)[run[rows]] - units[rows]
    is_odd = peers[np.arange(len(rows)), week] < _SHARED_SPIKE * np.sort(peers, axis=1)[:, -2]
    if is_odd.any():
        marked = np.zeros(table.units.shape, dtype=bool)
        marked[(rows if kept is None else np.flatnonzero(kept)[rows])[is_odd], week[is_odd]] = True
        text = (
            f"{cells(table, marked)}: over {_SPIKE:g} times any other week of the row, while other "
            "retailers sold as usual. A slip or a one-off order would mislead every forecast: "
            "if it is one, put a usual figure in its place."
        )
        yield Note(text, warning=True)


def on_late_stores(history: History, from_start: Ints, names: Sequence[str]) -> Iterator[Note]:
    """For the retailers with these codes, which are now to sell `from_start`."""
    weeks = history.units.shape[1]
    sold = sums_by(history.retailer, history.units.clip(0))
    rows, lead = np.bincount(history.retailer), (sold.cumsum(axis=1) == 0).sum(axis=1)
    missed = ratio(np.append(0, sold.sum(axis=0).cumsum())[lead], sold.sum())
    selling = np.bincount(history.retailer, (history.units > 0).sum(axis=1))
    was_shut = np.where(
        lead < weeks,
        (missed >= _MISSED_SHARE) & (selling >= _STEADY * rows * (weeks - lead)),
        np.median(sold.sum(axis=1)[rows > 0]) >= _FEWEST_UNITS,
    )
    was_shut &= (lead >= _FEWEST_WEEKS) & (rows > 0) & np.isin(np.arange(len(rows)), from_start)
    if (codes := np.flatnonzero(was_shut)).size:
        listed = [f"{names[code]} ({week_span(1, lead[code])})" for code in codes[:5]]
        text = (
            f"The history has no sales at {some_of(listed, codes.size)}, which is taken for a "
            "lack of demand. If a retailer was not yet open, name a similar one under Like in the "
            "Retailers table."
        )
        yield Note(text, warning=True)


def on_unlisted_events(history: History) -> Iterator[Note]:
    """Where this season has events, and the history has none."""
    text = (
        "No past events are listed, so all of the history is taken for ordinary weeks, and this "
        "season's events come on top."
    )
    totals = history.units.sum(axis=0)
    beside = np.maximum(totals[:-2], totals[2:])
    bumps = np.flatnonzero((totals[1:-1] > _BUMP * beside) & (totals[1:-1] >= _FEWEST_UNITS)) + 2
    if bumps.size:
        text += (
            f" Its peak in week {some_of([str(week) for week in bumps])} is expected again. If an "
            "event caused that, list it under Past events, or it counts twice."
        )
    yield Note(text, warning=bool(bumps.size))
