"""Which week of the season a week number or a date falls in."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.spelling.weeks import Form, Stamps

# This many weeks with no figures lie between two seasons, never inside one.
OFF_SEASON = 13
# Numbers that start later than this are calendar weeks; up to it, the first weeks are missing.
LATEST_SEASON_START = 4
# Shipments may leave this many weeks before the season opens.
EARLIEST_SHIPMENT = 8


@dataclass(frozen=True)
class Calendar:
    """`first` is the number, or the day's ordinal, that names the season's first week."""

    form: Form
    first: int
    weeks_a_year: int | None = None  # where the numbers start again at 1
    days_in: int = 0  # from the start of a week to the day that names it

    def weeks_of(self, stamps: Ints) -> Ints:
        """Counted from 0."""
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
    if first_weekday is None and (last - first + 1) % 7 == 0:
        return Calendar(Form.DATE, first)  # whole weeks from the first day, whichever it is
    return Calendar(Form.DATE, first - days_in)


def is_daily(stamps: Stamps) -> bool:
    return stamps.form is Form.DATE and bool(((stamps.values - stamps.values[0]) % 7).any())


def note_start(reading: Reading, calendar: Calendar) -> None:
    if not calendar.form.is_dated and calendar.first != 1:
        reading.note(
            f"week {calendar.first} is taken as the season's first. Settings that name a week "
            "count from there, as week 1.",
            warning=calendar.form is Form.NUMBER and calendar.weeks_a_year is None,
        )


def against_sales(reading: Reading, stamps: Stamps, sales: Calendar, weeks: int) -> Ints:
    """The weeks of the sales table that shipments fall in; negative before the season."""
    if not stamps.form.is_dated:
        return _numbers_against(reading, stamps, sales, weeks)
    if not sales.form.is_dated:
        raise reading.error(
            f"{stamps.place(0)} holds {stamps.form.value}, but the sales have week numbers, so "
            "the two cannot be matched. Write the weeks of both in the same way."
        )
    is_named_otherwise = (weekday(stamps.values) != weekday(sales.first)).any()
    if sales.days_in and is_named_otherwise and not reading.options.week_start:
        reading.note(
            f"the sales week {sales.label(0)} is taken to run from Monday to Sunday. If it does "
            "not, date shipments as the sales are dated, or give --week-start.",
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
        reading.note(f"week 1 is taken as the first week of the sales, {sales.label(0)}.")
        return of_season
    if sales.form.is_dated:
        raise reading.error(
            f"{stamps.place(0)} could be a week of the season or of the calendar. Write the "
            "weeks as the sales table does."
        )
    return of_calendar


def extended(sales: Calendar, stamps: Stamps, weeks: Ints) -> Calendar:
    """The sales' calendar, with the turn of the year if only the shipments reach it."""
    if sales.form.is_dated or stamps.form.is_dated or sales.weeks_a_year:
        return sales
    year = int((weeks + sales.first - stamps.values).max())
    return replace(sales, weeks_a_year=year) if year in (52, 53) else sales
