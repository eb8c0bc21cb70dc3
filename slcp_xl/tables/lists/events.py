"""Events, of this season or of the history."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.messages import counted
from slcp_xl.settings import MAX_WEEKS, SETTINGS, Scope
from slcp_xl.tables.business import Event, Name, Number
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.lists.kinds import Field
from slcp_xl.tables.lists.listing import Listing
from slcp_xl.tables.lists.uplift import read_uplifts
from slcp_xl.tables.lists.weeks import ends_of, stamps_of, weeks_in
from slcp_xl.tables.spelling.cells import key_of, text_of
from slcp_xl.tables.spelling.numbers import DASHES
from slcp_xl.tables.spelling.values import setting_value
from slcp_xl.tables.spelling.weeks import Stamps
from slcp_xl.tables.spelling.words import phrases
from slcp_xl.tables.table import Table

PRICE = replace(SETTINGS["price"], scope=Scope.COLUMN)
_ALL = phrases("all, all products, all stores, all retailers, every, any, todos, todas, *")


def read_events(listing: Listing, table: Table) -> list[Event]:
    """`table` holds the sales that the events belong to. An event of several weeks is repeated."""
    listing.require(Field.WEEK, Field.EVENT)
    names = listing.names(Field.EVENT)
    products = _some(listing.names(Field.PRODUCT), table.bare_products or ())
    retailers = _some(listing.names(Field.RETAILER), table.retailers)
    uplifts = read_uplifts(listing)
    prices = listing.numbers(listing.columns.get(Field.PRICE), partial(_price, mark=listing.mark))
    seasons = listing.names(Field.SEASON)
    if not table.seasons and len({season.text for season in seasons if season}) == 1:
        seasons = [None] * len(seasons)  # a history keeps no name for its only season
    events = [
        Event(name, week, products[line], retailers[line], uplifts[line], prices[line], season)
        for line, season, weeks in (_timed(listing, table, seasons) if listing.rows else ())
        for week in weeks
        if (name := names[line])
    ]
    kinds = {event.name.text for event in events}
    busy = {(event.season and event.season.text, event.week.value) for event in events}
    listing.finish(f"read {counted(len(kinds), 'event')}, in {counted(len(busy), 'week')}")
    return events


def _price(cell: Cell, mark: str | None) -> float | None:
    return None if text_of(cell) in DASHES else float(setting_value(PRICE, cell, mark))


def _some(names: Sequence[Name | None], known: Collection[str]) -> list[Name | None]:
    """The word "all" or a dash means what a blank does, unless something is really called so."""
    alls = {name.text for name in names if name and key_of(name.text) in _ALL}.difference(known)
    return [None if name and name.text in alls else name for name in names]


def _timed(
    listing: Listing, table: Table, seasons: Sequence[Name | None]
) -> Iterator[tuple[int, Name | None, list[Number]]]:
    """Each line, with its season and its weeks in that season."""
    stamps, count = _firsts_and_lasts(listing, table), len(listing.rows)
    timed: list[tuple[int, str | None, int, int]] = []
    for season, lines in _by_calendar(table, stamps, seasons):
        part = _some_stamps(stamps, np.concatenate([lines, lines + count]))
        calendar = table.season_calendars.get(season or "", table.calendar)
        ends = weeks_in(listing.reading, part, calendar, len(table.week_labels)).tolist()
        timed += zip(lines.tolist(), repeat(season), ends, ends[len(lines) :])
    for line, season, first, last in sorted(timed, key=lambda each: each[0]):
        start, end = stamps.place(line), stamps.place(line + count)
        if last < first:
            listing.reading.complain(f"{end}: the event ends before it starts. Correct its weeks.")
        weeks = range(first, min(last, first + MAX_WEEKS) + 1)
        numbers = [Number(week, start if week == first else end) for week in weeks]
        yield line, seasons[line] or (Name(season, start) if season else None), numbers


def _some_stamps(stamps: Stamps, picked: Ints) -> Stamps:
    return Stamps(stamps.form, stamps.values[picked], lambda index: stamps.place(picked[index]))


def _firsts_and_lasts(listing: Listing, table: Table) -> Stamps:
    """Every line's first week, and then every line's last."""
    when, until = listing.columns[Field.WEEK], listing.columns.get(Field.LAST_WEEK)
    cells = listing.cells(when)
    ends = {cell: ends_of(cell) for cell in set(cells)}
    firsts = [(ends[cell][0], when) for cell in cells]
    lasts = [(ends[cell][1], when) for cell in cells]
    if until is not None:
        given = zip(listing.cells(until), lasts, strict=True)
        lasts = [(cell, until) if text_of(cell) else otherwise for cell, otherwise in given]
    weeks, columns = zip(*firsts, *lasts, strict=True)
    rows = listing.rows * 2
    calendar = next(iter(table.season_calendars.values()), table.calendar)
    return stamps_of(listing.reading, weeks, lambda i: listing.place(rows[i], columns[i]), calendar)


def _by_calendar(
    table: Table, stamps: Stamps, seasons: Sequence[Name | None]
) -> list[tuple[str | None, Ints]]:
    """Past seasons may each have a calendar. A line with no season is in the one that its date
    falls in; with no date, it is in all."""
    calendars = table.season_calendars
    if not calendars:
        return [(None, np.arange(len(seasons)))]
    starts = {name: c.opening for name, c in calendars.items() if c and c.form.is_dated}
    lines: dict[str | None, list[int]] = {}
    for line, (season, day) in enumerate(zip(seasons, stamps.values.tolist(), strict=False)):
        names = [season.text] if season else list(calendars)
        if not season and stamps.form.is_dated and starts:
            begun = [name for name in starts if starts[name] <= day]
            names = [
                max(begun, key=starts.__getitem__, default=min(starts, key=starts.__getitem__))
            ]
        for name in names:
            lines.setdefault(name, []).append(line)
    return [(name, np.array(found)) for name, found in lines.items()]
