"""The events and receipts still to come, as a table and as sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import ratio
from slcp_xl.messages import some_of, week_span
from slcp_xl.planning import Season
from slcp_xl.planning.events import event_spellings
from slcp_xl.report.table import CHANGE, MONEY, TEXT, Column, ReportTable, shown

_NAMED = 3


@dataclass(frozen=True)
class Coming:
    """A run of weeks, counted from 0, in which one event has the same rows."""

    name: str
    first: int
    last: int
    products: str
    retailers: str
    uplift: float  # over those rows, by their size; with any other event of the same weeks
    is_learned: bool
    price: float  # NaN where the price is the usual one, or differs by row

    @property
    def weeks(self) -> str:
        return week_span(self.first + 1, self.last + 1)


def coming_events(season: Season) -> list[Coming]:
    if (planned := season.planned_events) is None:
        return []
    marks, spelt = planned.marks, event_spellings(season.inputs.business)
    runs: list[tuple[int, int, int, bytes]] = []
    keys = marks.name * season.weeks + marks.week
    for key in np.unique(keys[marks.week >= season.observed]).tolist():
        (code, week), rows = divmod(key, season.weeks), marks.row[keys == key].tobytes()
        if runs and runs[-1][1:] == (week - 1, code, rows):
            runs[-1] = runs[-1][0], week, code, rows
        else:
            runs.append((week, week, code, rows))
    return [_coming(season, spelt[run[2]], *run[:3]) for run in sorted(runs)]


def _coming(season: Season, name: str, first: int, last: int, code: int) -> Coming:
    assert season.planned_events
    problem, marks = season.problem, season.planned_events.marks
    own = marks[(marks.name == code) & (marks.week >= first) & (marks.week <= last)]
    size, prices = problem.prior.mean[own.row], season.planned_events.price[own.row, own.week]
    factors = problem.events.uplift[own.row, own.week] if problem.events else np.ones(len(size))
    is_one_price = np.ptp(prices) == 0 and (prices != problem.costs.price[own.row]).any()
    return Coming(
        name,
        first,
        last,
        _some(season.product_names, np.unique(problem.product[own.row]).tolist()),
        _some(season.retailer_names, np.unique(problem.retailer[own.row]).tolist()),
        float(ratio(size @ factors, size.sum(), otherwise=1.0)) - 1,
        bool(np.isnan(own.factor).any()),
        float(prices[0]) if is_one_price else np.nan,
    )


def _some(names: Sequence[str], codes: Sequence[int]) -> str:
    """Empty for all of them."""
    return "" if len(codes) == len(names) else some_of([names[c] for c in codes], most=_NAMED)


def coming_receipts(season: Season) -> list[tuple[int, str, float]]:
    """The week from 0, the product and the units. This week's are among them."""
    if (receipts := season.problem.receipts) is None:
        return []
    return [
        (week, season.product_names[code], float(receipts[code, week]))
        for week, code in np.argwhere(receipts.T > 0).tolist()
        if week >= season.observed
    ]


def events_sentence(season: Season) -> Iterator[str]:
    def said(event: Coming) -> str:
        whose = f" for {event.products}" * bool(event.products)
        whose += f" at {event.retailers}" * bool(event.retailers)
        effects = [f"demand {shown(event.uplift, CHANGE)}"] * (abs(event.uplift) >= 0.005)
        effects += [f"price {shown(event.price, MONEY)}"] * bool(np.isfinite(event.price))
        return f"{event.name} in {event.weeks}{whose}" + f" ({', '.join(effects)})" * bool(effects)

    if events := coming_events(season):
        yield f"Events to come: {_listed([said(event) for event in events[:_NAMED]], len(events))}"


def receipts_sentence(season: Season) -> Iterator[str]:
    def when(week: int) -> str:
        return "this week" if week == season.observed else f"in week {week + 1}"

    if receipts := coming_receipts(season):
        parts = [
            f"{units:,.0f} {f'of {name}' if name else 'units'} {when(week)}"
            for week, name, units in receipts[:_NAMED]
        ]
        yield f"Due at the warehouse: {_listed(parts, len(receipts))}"


def _listed(parts: Sequence[str], total: int) -> str:
    more = total - len(parts)
    return "; ".join(parts) + (f". Outlook has {more:,} more." if more else ".")


def events_table(season: Season) -> ReportTable | None:
    if not (events := coming_events(season)):
        return None
    sources = ["" if not e.uplift else "Learned" if e.is_learned else "Given" for e in events]
    columns = [
        Column("Event", [event.name for event in events], TEXT),
        Column("Week", [event.first + 1 for event in events]),
        Column("Last week", [event.last + 1 for event in events]),
        Column("Demand", [event.uplift for event in events], CHANGE),
        Column("Uplift is", sources, TEXT),
        Column("Products", [event.products or "All" for event in events], TEXT),
        Column("Retailers", [event.retailers or "All" for event in events], TEXT),
    ]
    return ReportTable("Events to come", columns)


def receipts_table(season: Season) -> ReportTable | None:
    if not (receipts := coming_receipts(season)):
        return None
    weeks, names, units = zip(*receipts, strict=True)
    columns = [
        Column("Product", [name or "All" for name in names], TEXT),
        Column("Week", [week + 1 for week in weeks]),
        Column("Units", units),
    ]
    return ReportTable("Due at the warehouse", columns)
