"""Merges a sales export into the season's sales, by retailer, product and week."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, weeks_filled
from slcp_xl.messages import InputError, Note, counted, some_of, week_span
from slcp_xl.recording.wide_sheet import Key, keys_of
from slcp_xl.report.input_pages import week_heading
from slcp_xl.settings import SETTINGS
from slcp_xl.tables import account
from slcp_xl.tables.files import open_book
from slcp_xl.tables.grid import Grid
from slcp_xl.tables.lists.names import listed, respellings
from slcp_xl.tables.options import NO_OPTIONS, ReadOptions
from slcp_xl.tables.reading import Role
from slcp_xl.tables.spelling.cells import quoted
from slcp_xl.tables.table import Table


def open_export(path: Path, options: ReadOptions = NO_OPTIONS) -> Grid:
    book = open_book(path, options, qualified=True)
    if name := book.sheet_for(Role.SALES, book.chosen(Role.SALES, options)):
        return book.load(name)
    return book.only_table(Role.SALES, book.unclaimed() or book.names, options)


@dataclass(frozen=True)
class Merge:
    """Arrays have the rows of `sales`, which are the season's and then any new ones."""

    sales: Table
    changes: Floats  # by row and week; NaN where a cell stays as it is
    source: Ints  # each row's row in the export, or -1
    last_week: int = 0  # the export's, counted from 1
    notes: Sequence[Note] = field(default_factory=list)

    @classmethod
    def of_nothing(cls, sales: Table) -> "Merge":
        return cls(sales, np.full_like(sales.units, np.nan), np.full(len(sales.retailers), -1))


def merge(sales: Table, export: Table, weeks: int, due: int, start: Ints) -> Merge:
    """`weeks` is the season's length. The first `due` weeks are known to have ended.

    `start` has each row's first selling week, counted from 1.
    """
    notes = [Note(account.summary(export)), *export.notes]
    given = _within_season(export, sales, weeks, due, notes)
    keys, source = _match_rows(sales, export, np.any(np.nan_to_num(given) != 0, axis=1), notes)
    known, width = len(sales.retailers), max(given.shape[1], sales.units.shape[1])
    before = padded(sales.units, len(keys), width)
    given = padded(given, len(given) + 1, width)[source]  # row -1 is blank
    covered = ~np.all(np.isnan(given), axis=0)

    # An export lists what sold. Only a whole retailer or product gone missing is suspect.
    present = [key for key, line in zip(keys, source, strict=True) if line >= 0]
    retailers, products = map(set, zip(*present, strict=True))
    is_expected = np.array([key[0] in retailers and key[1] in products for key in keys])
    given[(is_expected & (source < 0))[:, None] & covered & np.isnan(before)] = 0.0
    # A row has no sales before it opens, and a 0 there would be taken for a poor week.
    is_unopened = (np.nan_to_num(given) != 0).cumsum(axis=1) == 0
    is_unopened &= np.isnan(before).cumprod(axis=1) > 0
    is_unopened[:known, weeks_filled(~np.isnan(sales.units)) :] = False
    given[is_unopened] = np.nan

    after = replace(
        sales,
        retailers=[key[0] for key in keys],
        products=[key[1] for key in keys] if sales.products else None,
        units=np.where(np.isnan(given), before, given),
        week_labels=[week_heading(sales, week) for week in range(width)],
    )
    changes = np.where(given == before, np.nan, given)
    last = weeks_filled(covered[None])
    is_blank = np.isnan(after.units[:, :last])
    absent = is_blank[:, -1] & (np.any(~is_blank, axis=1) | (last == 1))  # or it opens later
    absent[:known] &= start <= last
    notes += _what_changed(export.name, sales, after, before, changes)
    notes += _what_is_missing(export.name, after, absent, last)
    return Merge(after, changes, source, last, notes)


def padded(units: Floats, rows: int, weeks: int) -> Floats:
    lacking = (0, rows - units.shape[0]), (0, max(weeks - units.shape[1], 0))
    return np.pad(units, lacking, constant_values=np.nan)


def name_of(key: Key) -> str:
    return f"{key[1]} at {key[0]}" if key[1] else f"retailer {key[0]}"


def _within_season(export: Table, sales: Table, weeks: int, due: int, notes: list[Note]) -> Floats:
    """Without the weeks after the season, or those still to come that are filled with zeros."""
    units = export.units
    selling = weeks_filled(np.nan_to_num(units) != 0)
    kept = units[:, : min(weeks, max(selling, due))]
    if np.isnan(kept).all():
        season = week_span(week_heading(sales, 0), week_heading(sales, weeks - 1))
        raise InputError(
            f"{export.name} has no sales for {season}. Check that it is this season's."
        )
    if selling > weeks:
        text = (
            f"{export.name} has sales after the season's last week, which are left out. If the "
            f"season is longer, raise {SETTINGS['weeks'].mention}."
        )
        notes.append(Note(text, warning=True))
    return kept


def _match_rows(
    sales: Table, export: Table, has_sold: Bools, notes: list[Note]
) -> tuple[list[Key], Ints]:
    """The season's rows and any new ones, and each one's row in the export, or -1."""
    keys = keys_of(sales)
    retailers = _as_spelt_in(sales.retailers, export.retailers, notes)
    products = _products(sales, export, retailers, notes)
    row_of, planned = {key: row for row, key in enumerate(keys)}, {key[1] for key in keys}
    source, foreign, idle = [-1] * len(keys), [], []
    for line, key in enumerate(zip(retailers, products, strict=True)):
        if key in row_of:
            source[row_of[key]] = line
        elif key[1] not in planned:
            foreign.append(quoted(key[1]))
        elif has_sold[line]:
            keys.append(key)
            source.append(line)
        else:
            idle.append(name_of(key))
    if max(source[: len(row_of)]) < 0:
        raise InputError(
            f"{export.name}: none of its rows is on {sales.name}. It has "
            f"{name_of((retailers[0], products[0]))}, where {sales.name} has {name_of(keys[0])}. "
            "Check that both name retailers and products in the same way."
        )
    if foreign:
        text = (
            f"Left out, as {sales.name} has no such product: {some_of([*dict.fromkeys(foreign)])}. "
            "To plan one, give it a row there and record again."
        )
        notes.append(Note(text, warning=True))
    if idle:
        notes.append(Note(f"Not added to {sales.name}, as nothing sold: {some_of(idle)}."))
    return keys, np.array(source)


def _products(
    sales: Table, export: Table, retailers: Sequence[str], notes: list[Note]
) -> Sequence[str]:
    if sales.products and export.products:
        return _as_spelt_in(sales.products, export.products, notes)
    having, lacking = (sales, export) if sales.products else (export, sales)
    if len(set(having.products or ())) > 1:
        raise InputError(
            f'{having.name} has several products, so {lacking.name} needs a "Product" column too.'
        )
    return [sales.products[0] if sales.products else ""] * len(retailers)


def _as_spelt_in(known: Sequence[str], names: Sequence[str], notes: list[Note]) -> list[str]:
    """A name that the export also has as it is spelt is no other's match."""
    meant = respellings(set(known).difference(names), set(names).difference(known))
    by_match = {meant[name]: name for name in reversed(names) if name in meant}
    if meant := {name: match for match, name in reversed(by_match.items())}:
        notes.append(Note(f"Taken as the same name: {listed(meant)}."))
    return [meant.get(name, name) for name in names]


def _what_changed(
    name: str, sales: Table, after: Table, before: Floats, changes: Floats
) -> Iterator[Note]:
    keys, labels, changed = keys_of(after), after.week_labels, ~np.isnan(changes)
    if not changed.any():
        yield Note(f"{sales.name} already has all the figures of {name}.")
    if (added := changed & np.isnan(before)).any():
        weeks = np.flatnonzero(added.any(axis=0))
        yield Note(
            f"Added {week_span(labels[weeks[0]], labels[weeks[-1]])} to {sales.name}: "
            f"{counted(changes[added].sum(), 'unit')} sold."
        )
    if len(restated := np.argwhere(changed & ~added)):
        cells = [
            f"{name_of(keys[row])} in week {labels[week]} "
            f"({before[row, week]:,.15g} is now {changes[row, week]:,.15g})"
            for row, week in restated[:5]
        ]
        text = f"{name} restates earlier sales, and its figures are taken: "
        yield Note(f"{text}{some_of(cells, len(restated))}.", warning=True)
    if new := keys[len(sales.retailers) :]:
        text = (
            f"New on {sales.name}, and planned from now on: {some_of([*map(name_of, new)])}. "
            f"Enter any stock under {SETTINGS['opening_stock'].mention} or on Shipped, and check "
            "the settings."
        )
        yield Note(text, warning=True)


def _what_is_missing(name: str, after: Table, absent: Bools, last: int) -> Iterator[Note]:
    keys, labels = keys_of(after), after.week_labels
    if absent.any():
        rows = some_of([name_of(keys[row]) for row in np.flatnonzero(absent)[:5]], absent.sum())
        text = f"{name} has nothing for {rows}. Week {labels[last - 1]} is left blank there"
        yield Note(f"{text}, which counts as no sales.", warning=True)
    if (skipped := np.flatnonzero(np.isnan(after.units[:, :last]).all(axis=0))).size:
        weeks = some_of([labels[week] for week in skipped.tolist()])
        text = f"There are still no sales for week {weeks}. Record that export too before you plan."
        yield Note(text, warning=True)
