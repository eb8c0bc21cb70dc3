"""Which week of a season a list's cell names, by the calendar of the sales or of the history."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.messages import InputError
from slcp_xl.tables.dates.calendar import FROM_ONE, Calendar, against_sales, on_iso_calendar
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.spelling.cells import quoted, text_of
from slcp_xl.tables.spelling.weeks import Form, Stamps, is_week, read_stamps, week_number

_BETWEEN = re.compile(r" (?:-|to|al?|through) | ?– ?|(?<=\d)-(?=\D*\d+$)")
_DAYS_OF_A_MONTH = re.compile(r"\d ?[-–] ?\d")


def ends_of(cell: Cell) -> tuple[Cell, Cell]:
    """The first and last week of "10-12" or "2026-09-07 to 2026-09-20". Else the cell, twice."""
    parts = _BETWEEN.split(text_of(cell))
    if len(parts) == 2 and all(week_number(part) is not None for part in parts):
        return parts[0], parts[1]
    parts = re.split(r" (?:-|–|to|al?|through) ", text_of(cell))
    if len(parts) == 2 and all(is_week(part) and week_number(part) is None for part in parts):
        return parts[0], parts[1]
    return cell, cell


def stamps_of(
    reading: Reading, cells: Sequence[Cell], place: Callable[[int], str], calendar: Calendar | None
) -> Stamps:
    """Stops at any complaint so far."""
    if calendar and calendar.form.is_dated:
        reading.first_day = calendar.first
    texts = list(map(text_of, cells))
    first = {text: index for index, text in reversed(list(enumerate(texts))) if text}
    distinct = sorted(first, key=first.__getitem__)
    stamps = read_stamps(reading, distinct, lambda code: place(first[distinct[code]]))
    reading.stop_if_faulty()
    assert stamps
    for text in distinct:
        if re.search("[a-zA-Z]{3}", text) and _DAYS_OF_A_MONTH.search(text):
            reading.note(
                f"{quoted(text)} in {place(first[text])} is taken as the one week of its first "
                'day. For more, fill in "Last week".',
                warning=True,
            )
            break
    value_of = dict(zip(distinct, stamps.values.tolist(), strict=True))
    stamps = Stamps(stamps.form, np.array([value_of[text] for text in texts]), place)
    return on_iso_calendar(reading, stamps, calendar)


def weeks_in(reading: Reading, stamps: Stamps, calendar: Calendar | None, length: int) -> Ints:
    """Counted from 1. The season has at least `length` weeks."""
    if calendar is None and stamps.form is not Form.NUMBER:
        raise InputError(
            f"{stamps.place(0)} holds {stamps.form.value}, but nothing says when the season "
            "starts. Head the weeks of the sales in the same way, or count from 1 here."
        )
    calendar = calendar or FROM_ONE
    if stamps.form is Form.NUMBER:
        length = max(length, _shortest_season(reading, stamps, calendar, length))
    weeks = against_sales(reading, stamps, calendar, length)
    if weeks.min() < 0:
        reading.complain_of(
            np.flatnonzero(weeks < 0),
            lambda index: (
                f"{stamps.place(index)}: this is before the season's first week, "
                f"{calendar.label(0)}. Correct it, or delete the row."
            ),
        )
    elif stamps.form is Form.NUMBER and weeks[0] != stamps.values[0] - 1:
        reading.note(
            f"weeks are taken as the sales name them, so week {stamps.values[0]} in "
            f"{stamps.place(0)} is week {weeks[0] + 1} of the season."
        )
    return weeks + 1


def _shortest_season(reading: Reading, stamps: Stamps, calendar: Calendar, length: int) -> int:
    """That would hold these numbers, as weeks of the season or of the year.

    The sales may end before the season does, and later weeks are no less likely for that.
    """
    of_year = against_sales(reading, replace(stamps, form=Form.CALENDAR_NUMBER), calendar, length)
    readings = [weeks for weeks in (stamps.values - 1, of_year) if weeks.min() >= 0]
    return min((int(weeks.max()) for weeks in readings), default=0)
