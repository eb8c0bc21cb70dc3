"""An earlier season's workbook as history: its own season, below the older ones that it holds."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import first_weeks, weeks_filled
from slcp_xl.messages import Note, counted
from slcp_xl.tables.business import Event, Name
from slcp_xl.tables.dates.calendar import FROM_ONE
from slcp_xl.tables.lists.kinds import PAST_EVENTS
from slcp_xl.tables.table import Inputs, SettingColumn, Table

_EARLIER = "earlier seasons"
_STOCK_SETTINGS = ("lead_time", "opening_stock", "start_week", "on_hand")


def with_last_year(inputs: Inputs, past: Inputs, title: str) -> Inputs:
    """`inputs.history` is the history sheet of `past`, or else its sales."""
    own, older = past.sales, past.history
    if older and (reason := _why_no_lesson(past, inputs.sales)):
        note = Note(f"{title}: only its past seasons are learned from, as its own {reason}.")
        inputs = replace(inputs, notes=[*inputs.notes, note])
        return _with_events(inputs, past.business.past_events, title)
    # Each year's workbook may well have one file name.
    names = (f"{title} {count}" if count > 1 else title for count in itertools.count(1))
    season = next(name for name in names if name not in ((older and older.seasons) or ()))
    history = _stacked(older, own, season) if older else inputs.history
    if history is None or (not older and history.retailers != own.retailers):
        return inputs
    text = f"{title}: its own season ({counted(len(own.retailers), 'row')}) is learned from"
    text += f", and so are its past seasons ({len(older.retailers):,})." if older else "."
    inputs = replace(
        inputs,
        history=history,
        history_shipped=_shipments(past, history),
        notes=[*inputs.notes, Note(text)],
    )
    events = past.business.events
    if older:
        seasons = list(dict.fromkeys(older.seasons or [_EARLIER]))
        events = [*_in_seasons(past.business.past_events, seasons), *_in_seasons(events, [season])]
    return _with_events(inputs, events, title)


def _in_seasons(events: Sequence[Event], seasons: Sequence[str]) -> Iterator[Event]:
    for event in events:
        named = [event.season] if event.season else [Name(s, event.week.place) for s in seasons]
        yield from (replace(event, season=season) for season in named)


def _with_events(inputs: Inputs, events: Sequence[Event], title: str) -> Inputs:
    """They come with their history, so they replace any that were of another."""
    if not events:
        return inputs
    names = counted(len({event.name.text for event in events}), "event")
    return replace(
        inputs,
        business=replace(inputs.business, past_events=events),
        list_sources={**inputs.list_sources, PAST_EVENTS.name: title},
        notes=[*inputs.notes, Note(f"{title}: past events are taken from it ({names}).")],
    )


def _why_no_lesson(past: Inputs, sales: Table) -> str | None:
    own, labels = past.sales, {**past.labels, **past.sales.labels}
    filled = weeks_filled(~np.isnan(own.units))
    weeks = int(labels["weeks"].value) if "weeks" in labels else own.units.shape[1]
    if not filled or filled < weeks:
        return f"has sales for {filled} of {counted(weeks, 'week')}"
    known = ~np.isnan(sales.units[:, :filled])
    is_same = (own.retailers, own.products) == (sales.retailers, sales.products) and known.any()
    if is_same and (own.units[:, : known.shape[1]] == sales.units[:, :filled])[known].all():
        return "is the one being planned"
    return None


def _stacked(older: Table, own: Table, title: str) -> Table:
    count, weeks = len(older.retailers), max(older.units.shape[1], own.units.shape[1])
    seasons = [*(older.seasons or [_EARLIER] * count), *[title] * len(own.retailers)]
    names = [name for t in (older, own) for name in t.bare_products or [""] * len(t.retailers)]
    calendars = older.season_calendars or dict.fromkeys(seasons[:count], older.calendar)
    return Table(
        older.name,
        [*older.retailers, *own.retailers],
        [f"{name} ({s})" if name else s for name, s in zip(names, seasons, strict=True)],
        np.vstack([first_weeks(table.units, weeks) for table in (older, own)]),
        FROM_ONE.labels(weeks),
        lambda row, week: older.place(row, week) if row < count else own.place(row - count, week),
        notes=[*older.notes, *own.notes],
        calendar=FROM_ONE,
        seasons=seasons,
        season_calendars={**calendars, title: own.calendar},
        account=older.account,
    )


def _shipments(past: Inputs, history: Table) -> Table | None:
    """The rows of `past.sales` are the history's last. None where nothing limited their sales."""
    (rows, weeks), shipped = history.units.shape, past.shipped or past.sales
    first = rows - len(shipped.retailers)
    units = np.full((rows, weeks), np.nan)
    if past.shipped:
        units[first:] = np.nan_to_num(first_weeks(shipped.units, weeks))
    labels, columns = {**past.labels, **past.sales.labels}, {}
    for name in _STOCK_SETTINGS:
        values = np.full(rows, np.nan)
        for entries, names in (
            (past.business.products, past.sales.products or ()),
            (past.business.retailers, past.sales.retailers),
        ):
            given = {e.name.text: e.settings[name].value for e in entries if name in e.settings}
            for row, key in enumerate(names if given else (), first):
                value = given.get(key, values[row])
                values[row] = np.fmax(value, values[row]) if name == "start_week" else value
        if name in labels:
            np.copyto(values[first:], float(labels[name].value), where=np.isnan(values[first:]))
        if column := past.sales.columns.get(name):
            np.copyto(values[first:], column.values, where=~np.isnan(column.values))
        columns[name] = SettingColumn(values, lambda row: past.sales.name)
    is_late, is_empty = columns["start_week"].values > 1, columns["on_hand"].values == 0
    if not (past.shipped or is_late.any() or is_empty.any()):
        return None
    return replace(
        history,
        name=shipped.name,
        units=units,
        place=lambda row, week: shipped.place(row - first, week) if row >= first else shipped.name,
        columns=columns,
        account="",
        notes=(),
    )
