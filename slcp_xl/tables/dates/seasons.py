"""Several seasons in one table of history. Each becomes a product that starts in week 1."""

import datetime
import re
from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.tables.column import Column, encoded, first_alike, groups
from slcp_xl.tables.dates.calendar import OFF_SEASON, calendar_of
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.shape.layout import Body, Layout
from slcp_xl.tables.shape.names import Names
from slcp_xl.tables.shape.rows import DataRows
from slcp_xl.tables.spelling.weeks import Form, Stamps, iso_monday
from slcp_xl.tables.spelling.words import Part


@dataclass(frozen=True)
class PastSeasons:
    """For each line: its product, named with its season, and its week in that season."""

    products: Column[str] | None
    weeks: Ints


def names_in(body: Body, layout: Layout, data: DataRows, part: Part) -> Column[str] | None:
    """A column of seasons or years, if it holds more than one. A blank repeats the one above."""
    if part not in layout.parts:
        return None
    names = Names(body.column(layout.parts[part]))
    filled = ~names.equal_to("")[data.rows]
    above = np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))
    column = names.column.take(data.rows[above]).compact()
    return column if len(column.distinct) > 1 else None


def repeats_rows(data: DataRows, seasons: Column[str]) -> bool:
    """Whether a retailer has a product in several. If not, "Year" may be when it was published."""
    keys = [data.names[part].codes for part in (Part.RETAILER, Part.PRODUCT) if part in data.names]
    return bool((seasons.codes[first_alike(*keys)] != seasons.codes).any())


def season_names(body: Body, layout: Layout, data: DataRows) -> Column[str] | None:
    years = names_in(body, layout, data, Part.YEAR)
    return names_in(body, layout, data, Part.SEASON) or (
        years if years and repeats_rows(data, years) else None
    )


def with_seasons(products: Column[str] | None, seasons: Column[str] | None) -> Column[str] | None:
    if not (products and seasons):
        return products or seasons
    leaders, codes = groups(first_alike(products.codes, seasons.codes))
    return encoded([f"{products[row]} ({seasons[row]})" for row in leaders.tolist()]).take(codes)


def with_years(stamps: Stamps, years: Column[str]) -> Stamps | None:
    """Year and week as ISO weeks, where the year turns inside a season.

    Otherwise the years name seasons: weeks 51, 52, 1, 2 of "2025" belong together.
    """
    if stamps.form.is_dated or not all(re.fullmatch("[0-9]{4}", y) for y in years.distinct):
        return None
    year, week = np.array(list(map(int, years.distinct)))[years.codes], stamps.values
    ending, opening = set(np.unique(year[week >= 50]) + 1), set(np.unique(year[week <= 2]))
    if year.min() in opening or not ending & opening:
        return None
    leaders, codes = groups(first_alike(year, week))
    mondays = [iso_monday(int(year[line]), int(week[line])) for line in leaders]
    return None if None in mondays else Stamps(Form.ISO, np.array(mondays)[codes], stamps.place)


def past_seasons(
    reading: Reading, stamps: Stamps, products: Column[str] | None, seasons: Column[str] | None
) -> PastSeasons | None:
    """None where all lines are of one season."""
    if stamps.form.is_dated:
        weeks = calendar_of(stamps, reading.options.first_weekday).weeks_of(stamps.values)
        seasons = seasons or _between_pauses(stamps, weeks)
    elif seasons:
        weeks = np.empty_like(stamps.values)
    else:
        return None

    has_own_starts = False
    for lines in _lines_of_each(seasons, len(weeks)):
        if not stamps.form.is_dated:
            numbers = Stamps(stamps.form, stamps.values[lines], stamps.place)
            weeks[lines] = calendar_of(numbers, None).weeks_of(numbers.values)
            continue
        weeks[lines] -= weeks[lines].min()
        if products and (starts := _own_starts(products.codes[lines], weeks[lines])) is not None:
            weeks[lines] -= starts
            has_own_starts = True
    if has_own_starts:
        reading.note("products sold at different times, so each one's weeks count from its first.")
    if seasons:
        reading.note(f"{len(seasons.distinct)} seasons are read, each from its own first week.")
    return (
        PastSeasons(with_seasons(products, seasons), weeks) if seasons or has_own_starts else None
    )


def _lines_of_each(seasons: Column[str] | None, count: int) -> list[Ints]:
    if seasons is None:
        return [np.arange(count)]
    order = np.argsort(seasons.codes, kind="stable")
    return np.split(order, np.cumsum(np.bincount(seasons.codes))[:-1])


def _between_pauses(stamps: Stamps, weeks: Ints) -> Column[str] | None:
    """Seasons named by their first days, where long pauses divide the dates."""
    busy = np.flatnonzero(np.bincount(weeks))
    starts = busy[1:][np.diff(busy) > OFF_SEASON]
    if not len(starts):
        return None
    codes = np.searchsorted(starts, weeks, side="right")
    days = [stamps.values[codes == code].min() for code in range(len(starts) + 1)]
    return Column([f"from {datetime.date.fromordinal(day)}" for day in days], codes)


def _own_starts(products: Ints, weeks: Ints) -> Ints | None:
    """Each line's product's first week, unless some product sold from first week to last."""
    first = np.full(products.max() + 1, weeks.max())
    last = np.zeros_like(first)
    np.minimum.at(first, products, weeks)
    np.maximum.at(last, products, weeks)
    return None if (last - first).max() == weeks.max() else first[products]
