"""Which week of the season a week number or a date falls in."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.spelling.weeks import Form, Stamps, iso_monday

# This many weeks with no figures lie between two seasons, never inside one.
OFF_SEASON = 13
# Numbers that start later than this are calendar weeks; up to it, the first weeks are missing.
LATEST_SEASON_START = 4
# Shipments may leave this many weeks before the season opens.
EARLIEST_SHIPMENT = 8
_LONGEST_RUN = 2000  # weeks; a history may span decades


@dataclass(frozen=True)
class Calendar:
    """`first` is the number, or the day's ordinal, that names the season's first week."""

    form: Form
    first: int
    weeks_a_year: int | None = None  # where the numbers start again at 1
    days_in: int = 0  # from the start of a week to the day that names it
    seen: frozenset[int] = frozenset()  # of a cyclic form: they show which cycles are long

    @property
    def opening(self) -> int:
        """Of a dated form: the ordinal of the first week's first day."""
        return self.first - self.days_in

    def run(self) -> Iterator[int]:
        """A cyclic form's stamps. A year has 52 weeks and a period 4, unless more were seen."""
        usual, stamp = 4 if self.form is Form.PERIOD else 52, self.first
        lengths = dict(divmod(seen, 100) for seen in sorted(self.seen))
        while True:
            yield stamp
            cycle, week = divmod(stamp, 100)
            wraps = self.form is Form.PERIOD and cycle >= 12 and cycle + 1 not in lengths
            is_last = week >= max(lengths.get(cycle, 0), usual)
            stamp = (1 if wraps else cycle + 1) * 100 + 1 if is_last else stamp + 1

    def weeks_of(self, stamps: Ints) -> Ints:
        """Counted from 0."""
        if self.form.is_cyclic:
            run = list(islice(self.run(), _LONGEST_RUN))
            week_of = {stamp: week for week, stamp in reversed(list(enumerate(run)))}
            distinct, codes = np.unique(stamps, return_inverse=True)
            return np.array([week_of.get(s, _LONGEST_RUN) for s in distinct.tolist()])[codes]
        if self.form.is_dated:
            return (stamps - self.first + self.days_in) // 7
        return (
            (stamps - self.first) % self.weeks_a_year if self.weeks_a_year else stamps - self.first
        )

    def label(self, week: int) -> str:
        """Reads back as the same week."""
        if self.form.is_dated:
            day = datetime.date.fromordinal(self.first + 7 * week)
            return str(day) if self.form is Form.DATE else day.strftime("%G-W%V")
        if self.form.is_cyclic:
            cycle, number = divmod(next(islice(self.run(), week, None)), 100)
            return f"P{cycle} W{number}" if self.form is Form.PERIOD else f"FY{cycle} W{number:02}"
        number = self.first + week
        if self.weeks_a_year:
            number = (number - 1) % self.weeks_a_year + 1
        return f"CW{number}" if self.form is Form.CALENDAR_NUMBER else str(number)

    def labels(self, weeks: int) -> list[str]:
        return [self.label(week) for week in range(weeks)]


FROM_ONE = Calendar(Form.NUMBER, 1)


def weekday(day: Ints | int) -> Ints:
    """Monday is 0."""
    return np.asarray((day - 1) % 7)


def calendar_of(stamps: Stamps, first_weekday: int | None, in_order: bool = False) -> Calendar:
    """`in_order` says that the stamps are a row of headings, whose order is a clue."""
    if stamps.form.is_dated:
        return _dated(stamps, first_weekday)
    numbers = np.unique(stamps.values)
    first, last = int(numbers[0]), int(numbers[-1])
    if stamps.form.is_cyclic:
        if stamps.form is Form.PERIOD:  # the season starts after the longest pause
            pauses = np.diff(numbers // 100, prepend=last // 100 - 12)
            is_whole_year = pauses.max() <= 1
            first = int(
                stamps.values[0]
                if in_order and is_whole_year
                else numbers[0 if is_whole_year else pauses.argmax()]
            )
        return Calendar(stamps.form, first, seen=frozenset(numbers.tolist()))
    if 50 <= last <= 53 and first > 0 and len(numbers) > 1:
        year = max(last, 52)
        steps, gaps = np.diff(stamps.values), np.diff(numbers)
        if in_order and (steps % year == 1).all() and (steps < 0).any():
            return Calendar(stamps.form, int(stamps.values[0]), year)
        if gaps.max() > max(OFF_SEASON, first + year - last):
            return Calendar(stamps.form, int(numbers[gaps.argmax() + 1]), year)
    if stamps.form is Form.NUMBER and 1 <= first <= LATEST_SEASON_START:
        return FROM_ONE
    return Calendar(stamps.form, first)


def _dated(stamps: Stamps, first_weekday: int | None) -> Calendar:
    first, last = int(stamps.values.min()), int(stamps.values.max())
    if stamps.form is Form.ISO:
        return Calendar(Form.ISO, first)
    days_in = int(weekday(first) - (first_weekday or 0)) % 7
    if not is_daily(stamps):
        return Calendar(Form.DATE, first, days_in=days_in)
    # Lines that skip days span whole weeks by chance, unless they start as shops' weeks do.
    is_start = weekday(first) >= 5 or len(np.unique(stamps.values)) > last - first
    if first_weekday is None and (last - first + 1) % 7 == 0 and is_start:
        return Calendar(Form.DATE, first)  # whole weeks from the first day, whichever it is
    return Calendar(Form.DATE, first - days_in)


def on_iso_calendar(reading: Reading, stamps: Stamps, sales: Calendar | None) -> Stamps:
    """Years and weeks are those of ISO, unless a year ends otherwise: a retail calendar."""
    if stamps.form is not Form.RETAIL or (sales and sales.form is Form.RETAIL):
        return stamps
    distinct, codes = np.unique(stamps.values, return_inverse=True)
    mondays = [iso_monday(stamp) for stamp in distinct.tolist()]
    short = [
        stamp // 100
        for stamp in distinct.tolist()
        if stamp % 100 == 52 and iso_monday(stamp + 1) and stamp + 1 not in distinct
        if stamp + 49 in distinct
    ]
    if short:
        reading.note(
            f"{short[0]} is taken to have 52 weeks, as a retail calendar may. If it has a week 53, "
            "add that week."
        )
    if short or None in mondays:
        return stamps
    return Stamps(Form.ISO, np.array(mondays)[codes], stamps.place)


def is_daily(stamps: Stamps) -> bool:
    return stamps.form is Form.DATE and bool(((stamps.values - stamps.values[0]) % 7).any())


def note_start(reading: Reading, calendar: Calendar) -> None:
    if not (calendar.form.is_dated or calendar.form.is_cyclic) and calendar.first != 1:
        reading.note(
            f"week {calendar.first} is taken as the season's first. Settings that name a week "
            "count from there, as week 1.",
            warning=calendar.form is Form.NUMBER and calendar.weeks_a_year is None,
        )


def against_sales(reading: Reading, stamps: Stamps, sales: Calendar, weeks: int) -> Ints:
    """The weeks of the sales table that shipments fall in; negative before the season."""
    if stamps.form is Form.RETAIL and sales.form is Form.ISO:
        year, week, _ = datetime.date.fromordinal(sales.first).isocalendar()
        sales = Calendar(Form.RETAIL, 100 * year + week)
    if stamps.form.is_cyclic and stamps.form is sales.form:
        known = np.array([sales.first, *sorted(sales.seen)])
        both = calendar_of(Stamps(sales.form, np.append(known, stamps.values), stamps.place), None)
        start = both.weeks_of(known[:1])
        if (both.weeks_of(known) - start == sales.weeks_of(known)).all():
            return both.weeks_of(stamps.values) - start
    elif not (stamps.form.is_dated or stamps.form.is_cyclic):
        return _numbers_against(reading, stamps, sales, weeks)
    if not (stamps.form.is_dated and sales.form.is_dated):
        raise reading.error(
            f"{stamps.place(0)} holds {stamps.form.value}, but the weeks of the sales run from "
            f"{sales.label(0)} to {sales.label(weeks - 1)}, so the two cannot be matched. Write "
            "the weeks of both in the same way."
        )
    is_named_otherwise = (weekday(stamps.values) != weekday(sales.first)).any()
    if sales.days_in and is_named_otherwise and not reading.options.week_start:
        reading.note(
            f"the sales week {sales.label(0)} is taken to run from Monday to Sunday. If it does "
            "not, date this table as the sales are dated, or give --week-start.",
            warning=True,
        )
    return sales.weeks_of(stamps.values)


def _numbers_against(reading: Reading, stamps: Stamps, sales: Calendar, weeks: int) -> Ints:
    """Numbers may be those of the calendar, or count from the season's start."""
    numbers = stamps.values
    first, year = sales.first, sales.weeks_a_year or (53 if 53 in numbers else 52)
    if sales.form.is_dated:
        iso_year, first, _ = datetime.date.fromordinal(sales.first).isocalendar()
        year = datetime.date(iso_year, 12, 28).isocalendar().week
    elif sales.form.is_cyclic:
        first = sales.first % 100 if sales.form is Form.RETAIL else 1
        year = 53 if sales.first - first + 53 in sales.seen else 52
    of_season = numbers - 1
    if first == 1 and not sales.form.is_dated:
        return of_season
    of_calendar = numbers - first
    if max(first, numbers.max()) <= 53:
        early = min(EARLIEST_SHIPMENT, max(year - weeks, 0))
        of_calendar = (of_calendar + early) % year - early

    def fit(placed: Ints) -> int:
        return int(((placed >= 0) & (placed <= weeks)).sum())

    if stamps.form is Form.CALENDAR_NUMBER or fit(of_calendar) > fit(of_season):
        return of_calendar
    if fit(of_calendar) < fit(of_season) or (of_calendar == of_season).all():
        reading.note(
            f"week 1 is taken as the first week of the sales, {sales.label(0)}.",
            warning=fit(of_calendar) > 0 and not sales.form.is_dated,  # some look like its headings
        )
        return of_season
    if sales.form.is_dated:
        raise reading.error(
            f"{stamps.place(0)} could be a week of the season or of the calendar. Write the "
            "weeks as the sales table does."
        )
    return of_calendar


def extended(sales: Calendar, stamps: Stamps, weeks: Ints) -> Calendar:
    """The sales' calendar, with the turn of the year if only the shipments reach it."""
    if sales.form.is_cyclic and stamps.form is sales.form:
        return replace(sales, seen=sales.seen | set(stamps.values[weeks >= 0].tolist()))
    if sales.form.is_dated or sales.form.is_cyclic or stamps.form.is_dated or sales.weeks_a_year:
        return sales
    year = int((weeks + sales.first - stamps.values).max())
    return replace(sales, weeks_a_year=year) if year in (52, 53) else sales
