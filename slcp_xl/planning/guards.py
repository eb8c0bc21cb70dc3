"""Warnings of the slips of a busy Monday, each of which would quietly spoil the plan."""

from collections.abc import Iterator

import numpy as np

from slcp_xl.core.arrays import Floats
from slcp_xl.core.receipts import received
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.season import Season

_FAR = 3.0  # times as much, or as little, as earlier weeks' sales
_FAR_FOR_SHIPMENTS = 2.5  # times the most that any earlier week sold or topped up
_FEWEST_UNITS = 50  # below this, chance alone moves a total that far
_MUCH = 0.5
_FEWEST_ROWS_ALIKE = 5
_SHIP_ONCE = ("rule", "single")


def guard_notes(season: Season, result: Replay) -> list[Note]:
    checks = [_unrecorded_weeks]
    if result.coming and season.observed:
        checks += [_old_overrides, _old_counts, _odd_sales, _blank_weeks, _odd_shipment]
    return [Note(text, warning=True) for check in checks for text in check(season, result)]


def _unrecorded_weeks(season: Season, result: Replay) -> Iterator[str]:
    shipped, problem = season.inputs.shipped, season.problem
    if shipped is None:
        return
    has_figure = np.any(~np.isnan(shipped.units), axis=0)
    # Between recorded weeks, a blank is how some planners write that nothing was shipped.
    writes_zeros = (shipped.units == 0).any()
    left, forgotten = problem.warehouse.copy(), []
    for week in range(season.observed):
        left += received(problem, week, week + 1)
        may_ship = problem.calendar.may_ship(week, problem.weeks)
        may_ship &= left[problem.product] >= problem.sizes.smallest
        is_due = may_ship.any() and (week == 0 or season.policy not in _SHIP_ONCE)
        is_doubtful = writes_zeros or not has_figure[week:].any() or result.short[:, week:].any()
        is_blank = not has_figure[week : week + 1].any()
        if is_blank and is_due and is_doubtful and season.units[:, week].any():
            forgotten.append(_label(season, week))
        left -= np.bincount(problem.product, result.shipments[:, week], len(left))
    if forgotten:
        weeks = (
            f"Week {forgotten[0]} has"
            if len(forgotten) == 1
            else f"Weeks {some_of(forgotten)} have"
        )
        yield (
            f"{weeks} sales, but no shipments on {shipped.name}. Whatever was sent then is missing "
            "from the stock, and would be sent again. Record it, or enter a 0 if nothing was sent."
        )


def _old_overrides(season: Season, result: Replay) -> Iterator[str]:
    override = season.records.override
    if override is None or season.records.shipped is None:
        return
    if (rows := (override > 0) & (override == result.shipments[:, season.observed - 1])).any():
        yield (
            f"The override for {season.name_rows(rows)} is just what was shipped last week, and "
            "looks left over. Clear it, unless you mean to send as much again."
        )


def _old_counts(season: Season, result: Replay) -> Iterator[str]:
    count = season.records.on_hand
    if count is None:
        return
    week_ago = result.stock[:, -2] if season.observed > 1 else season.problem.opening_stock
    has_moved = ~np.isnan(count) & (count - result.count_correction != week_ago)
    # A count seldom agrees with the books to the unit, so it is enough to be much nearer.
    rows = (
        has_moved
        & (count > 0)
        & (_FAR * np.abs(count - week_ago) < np.abs(result.count_correction))
    )
    if rows.any() and 2 * rows.sum() >= has_moved.sum():
        yield (
            f"On hand for {season.name_rows(rows)} fits the stock of a week earlier, and looks "
            "left over. Count again, or clear it."
        )


def _odd_sales(season: Season, result: Replay) -> Iterator[str]:
    units, last = season.units, season.observed - 1
    week, totals = _label(season, last), units.sum(axis=0)
    is_repeated = last > 0 and (units[:, -1] == units[:, -2]).all()
    if is_repeated and np.unique(units[:, -1]).size >= _FEWEST_ROWS_ALIKE:
        yield f"Week {week} has the same sales as the week before in every row. Check the export."
    if last < 2 or max(totals[-2:]) < _FEWEST_UNITS:
        return
    share = np.diff(season.problem.regression.share_by)
    # A rise or fall that the usual season has here is no surprise.
    usual = share[last] / share[last - 1] if share[last - 1] > 0 else 1.0
    # Nor is one that an event explains, whatever its uplift turned out to be.
    if _has_event(season, slice(last - 2, last + 1)):
        return
    were_stocked = 2 * (result.on_hand > 0).sum() > len(units)
    if totals[-1] > _FAR * max(usual, 1) * totals[:-1].max():
        yield (
            f"Week {week} sold {counted(totals[-1], 'unit')}, and no earlier week more than "
            f"{totals[:-1].max():,.0f}. Check that the figures are units, and of one week."
        )
    elif 0 < _FAR * totals[-1] < min(usual, 1) * totals[-3:-1].min() and were_stocked:
        yield (
            f"Week {week} sold only {counted(totals[-1], 'unit')}, after {totals[-2]:,.0f} the "
            "week before. Check that the export has the whole week and every retailer."
        )


def _blank_weeks(season: Season, result: Replay) -> Iterator[str]:
    totals = season.units.sum(axis=0)
    before, after = np.maximum.accumulate(totals), np.maximum.accumulate(totals[::-1])[::-1]
    is_blank = ~season.units.any(axis=0) & (np.minimum(before, after) >= _FEWEST_UNITS)
    is_blank &= ~np.all(result.sold_out, axis=0)
    weeks = [int(week) for week in np.flatnonzero(is_blank)]
    if labels := [_label(season, w) for w in weeks if not _has_event(season, slice(w, w + 1))]:
        yield (
            f"No retailer sold anything in week {some_of(labels)}, which lowers every forecast. "
            "If the export is missing, add it. If all were shut, list an event of -99%."
        )


def _odd_shipment(season: Season, result: Replay) -> Iterator[str]:
    has_had_stock = result.shipments[:, :-1].any(axis=1)  # a first shipment is always large
    totals: Floats = result.shipments[has_had_stock].sum(axis=0)
    top_ups, sold = totals[1:-1], season.units.sum(axis=0).max()
    if np.count_nonzero(top_ups) < 2 or totals[-1] < _FEWEST_UNITS:
        return
    now = season.observed
    if _has_event(season, slice(now, None)) or received(season.problem, now, now + 1).any():
        return
    if totals[-1] > _FAR_FOR_SHIPMENTS * max(top_ups.max(), sold):
        yield (
            f"This week's {counted(totals[-1], 'unit')} are far more than any week has shipped "
            f"since the first ({top_ups.max():,.0f}) or sold ({sold:,.0f}). Check Shipped, On hand "
            "and Override before you send them."
        )


def _has_event(season: Season, weeks: slice) -> bool:
    """Whether events may move the whole table's demand by much in one of these weeks."""
    if (events := season.problem.events) is None:
        return False
    size = season.problem.prior.mean
    return bool((size @ np.abs(events.uplift[:, weeks] - 1) > _MUCH * size.sum()).any())


def _label(season: Season, week: int) -> str:
    labels = season.inputs.sales.week_labels
    return labels[week] if week < len(labels) else str(week + 1)
