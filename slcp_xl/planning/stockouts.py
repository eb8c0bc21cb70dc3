"""Lost sales in this season's records and in the history's, and what the planner is told."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, sums_by
from slcp_xl.core.lost_sales.estimate import LostSales, estimate_lost
from slcp_xl.core.lost_sales.shelves import Shelves, read_shelves, supplied_by
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.replay import Records
from slcp_xl.messages import Note, counted
from slcp_xl.tables.table import Table

if TYPE_CHECKING:
    from slcp_xl.core.adaptive.outlook import Outlook


def shelves_this_season(problem: Problem, sales: Floats, records: Records) -> Shelves:
    if not sales.size:
        none = np.zeros(sales.shape, dtype=bool)
        return Shelves(none, none)
    is_open, expected = _first_guess(problem, sales.shape[1])
    supplied = _supplied(problem, sales.shape[1], records)
    shelves = read_shelves(sales, supplied, expected * is_open, problem.product, records.on_hand)
    return replace(shelves, empty=shelves.empty & is_open)


def lost_this_season(problem: Problem, sales: Floats, empty: Bools) -> LostSales | None:
    if not empty.any():
        return None
    season = History(sales, problem.product, problem.retailer)
    return estimate_lost(season, empty, *_first_guess(problem, sales.shape[1]))


def lost_before_any_stock(problem: Problem, lost: LostSales, records: Records) -> Floats:
    """By row. It may not have been on sale at all then."""
    supplied = _supplied(problem, lost.empty.shape[1], records)
    return np.asarray(lost.table(len(lost.draws) // 2).sum(axis=1, where=supplied == 0))


def _supplied(problem: Problem, observed: int, records: Records) -> Floats:
    if records.shipped is None:
        return np.full((problem.rows, observed), np.nan)
    shipped = records.shipped[:, :observed]
    return supplied_by(shipped, problem.calendar.lead_time, problem.opening_stock)


def _first_guess(problem: Problem, observed: int) -> tuple[Bools, Floats]:
    """By row and week: whether it was on sale, and its demand."""
    # A borrowed curve says nothing of this season, whose own stores show its shape.
    curve = np.diff(problem.regression.share_by) if problem.history else np.ones(problem.weeks)
    expected = np.outer(problem.whole_season_demand, curve[:observed] / curve.sum())
    if problem.events is not None:
        expected *= problem.events.uplift[:, :observed]
    return np.arange(observed) >= problem.calendar.start[:, None], expected


def with_lost_sales(
    history: History, shipped: Table, kept: Bools, uplift: Floats, notes: list[Note]
) -> History:
    """The history as demand. `kept` marks its rows among those of `shipped`."""
    sales = history.units

    def setting(name: str, blank: float = 0.0) -> Floats:
        column = shipped.columns.get(name)
        return (
            np.nan_to_num(column.values[kept], nan=blank) if column else np.full(len(sales), blank)
        )

    sent, lead_time = shipped.units[kept, : sales.shape[1]], setting("lead_time").astype(np.int64)
    supplied = supplied_by(sent, lead_time, setting("opening_stock"))
    # Until its first stock came, a past row may not have been on sale at all.
    is_open = (supplied > 0) | (sales.cumsum(axis=1) > 0) | np.isnan(supplied)
    usual = np.abs(sales).mean(axis=1, keepdims=True) * uplift * is_open
    shelves = read_shelves(sales, supplied, usual, history.run, setting("on_hand", np.nan))
    # A store that opened late is no smaller for that, where others show what those weeks sell.
    is_early = np.arange(sales.shape[1]) < setting("start_week")[:, None] - 1
    others = sums_by(history.run, ~is_early)[history.run]
    unopened, empty = is_early & (others > 0), shelves.empty & is_open & ~is_early
    if not (empty | unopened).any():
        return history
    lost = estimate_lost(history, empty | unopened, is_open & ~is_early | unopened, uplift)
    if empty.any():
        on_sale = LostSales(empty, lost.draws[:, empty[lost.empty]])
        notes.append(
            Note(f"The history is corrected for its empty shelves, which {missed(on_sale)}.")
        )
    if late := int(unopened.any(axis=1).sum()):
        text = (
            f"In the history, the weeks before a late start are filled in for "
            f"{counted(late, 'row')}, from the other retailers' sales."
        )
        notes.append(Note(text))
    return replace(history, units=sales + lost.table(len(lost.draws) // 2))


def missed(lost: LostSales) -> str:
    return (
        f"missed about {counted(lost.likely, 'unit')} (80% range {lost.low:,.0f} to "
        f"{lost.high:,.0f})"
    )


def after_losing(outlook: "Outlook", lost: LostSales, problem: Problem) -> "Outlook":
    """The outlook, with the sales already lost in its cost and its shortages."""
    rows, weeks = np.nonzero(lost.empty)
    margin = problem.costs.understock[rows]
    if problem.events is not None:
        margin = np.maximum(problem.events.price[rows, weeks] - problem.costs.cost[rows], 0.0)
    return replace(
        outlook,
        cost=_sum_of_ranges(outlook.cost, lost.draws @ margin),
        shortages=_sum_of_ranges(outlook.shortages, lost.by_row.sum(axis=1)),
    )


def _sum_of_ranges(points: Floats, accounts: Floats) -> Floats:
    """The 10%, 50% and 90% points of a sum of two independent figures."""
    middle = accounts.mean()
    reach = np.hypot(points - points[1], [middle - accounts.min(), 0, accounts.max() - middle])
    return np.asarray(points[1] + middle + reach * [-1, 0, 1])
