"""The ways to write a week: 1, W1, Semana 1, 2026-W36, 31/08/2026."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.spelling.cells import error_in, plain, quoted, text_of


class Form(Enum):
    NUMBER = "a week number"
    CALENDAR_NUMBER = "a calendar week"  # CW2: surely not the season's second
    ISO = "a year and week"
    DATE = "a date"

    @property
    def is_dated(self) -> bool:
        return self in (Form.ISO, Form.DATE)


class _Week(NamedTuple):
    """A number or a day's ordinal, as read with the day first and with the month first."""

    form: Form
    dmy: int | None
    mdy: int | None


@dataclass(frozen=True)
class Stamps:
    """Week numbers, or the ordinals of days. An ISO week is its Monday."""

    form: Form
    values: Ints
    place: Callable[[int], str]


_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_EXCEL_DATES = range(32_874, 73_051)  # 1990 to 2099, as Excel stores them
_MONTH_NAMES = (
    "january enero|february febrero|march marzo|april abril|may mayo|june junio|july julio|"
    "august agosto|september septiembre setiembre|october octubre|november noviembre|"
    "december diciembre"
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES.split("|"), 1)
    for name in names.split()
    for length in (3, 4, None)
}

_WORD = r"(?:week|wk|w|semana|sem|s|cw|kw)[ .#-]*(?:(?:no|nr|n°)\.? ?)?"
_MEASURE = r"(?:sales|units|sold|qty|demand|shipped|ventas|unidades|demanda)"
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_DECORATION = re.compile(rf"^(?:sum of |suma de )?(?:{_MEASURE}[ :-]*)?|[ -]*\(?{_MEASURE}\)?$")
_NUMBER = re.compile(
    rf"(?:{_WORD})?(\d{{1,3}})(?:[.,]0+)?|{_WORD}(\d{{1,3}}) ?\([\d a-z/.,-]*\d.*\)"
)
_ISO_WEEKS = (
    re.compile(rf"{_YEAR}[ ./-]*(?:{_WORD})(?P<week>\d\d?)(?:-1)?"),
    re.compile(rf"(?:{_WORD})?{_YEAR}(?:[./-]|(?=\d\d$))(?P<week>\d\d?)"),
    re.compile(rf"(?:{_WORD})(?P<week>\d\d?)[ ,./-]+{_YEAR}"),
    re.compile(rf"(?P<week>\d\d?)[./-]{_YEAR}"),
)
_AROUND_DATE = re.compile(
    r"^(?:w/?[ecb]|week(?: (?:of|ending|commencing|starting|beginning))?|semana(?: del?)?)[ :.]+"
    r"|^(?:mon|tue|wed|thu|fri|sat|sun|lun|martes|mie|jue|vie|sab|dom)[a-z]*[.,]* "
    r"|[ t,]+\d\d?:\d\d.*$| (?:-|–|to|al) .*$|(?<=\d)(?:st|nd|rd|th)\b|\bde\b"
)


def is_week(cell: Cell) -> bool:
    return _parse(text_of(cell)) is not None


def week_number(cell: Cell) -> int | None:
    week = _parse(text_of(cell))
    return week.dmy if week and not week.form.is_dated else None


@lru_cache(maxsize=4096)
def _parse(text: str) -> _Week | None:
    text = _DECORATION.sub("", plain(text).replace("_", " "))
    if match := _NUMBER.fullmatch(text):
        number = int(match[1] or match[2])
        form = Form.CALENDAR_NUMBER if text.startswith(("cw", "kw")) else Form.NUMBER
        return _Week(form, number, number)
    for pattern in _ISO_WEEKS:
        if match := pattern.fullmatch(text):
            monday = iso_monday(int(match["year"]), int(match["week"]))
            return _Week(Form.ISO, monday, monday)
    if re.fullmatch(r"\d{5}(\.\d+)?", text) and int(text[:5]) in _EXCEL_DATES:
        day = _EXCEL_EPOCH + int(text[:5])
        return _Week(Form.DATE, day, day)
    return _parse_date(_AROUND_DATE.sub("", text))


def _parse_date(text: str) -> _Week | None:
    """What looks like a date is a week even if no such day exists, so that it is complained of."""
    compact = re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else re.split(r"[ ,./-]+", text.strip(" ."))
    months = [MONTHS[part] for part in parts if part in MONTHS]
    numbers = [int(part) for part in parts if re.fullmatch("[0-9]{1,4}", part)]
    if not numbers or len(months) > 1 or len(months) + len(numbers) != len(parts):
        return None
    if len(parts) == 2 and (months or "/" in text):
        return _Week(Form.DATE, None, None)
    if len(parts) != 3:
        return None
    if months:
        day, year = sorted(numbers) if numbers[0] > 31 else numbers
        dmy = mdy = _ordinal(year, months[0], day)
    elif numbers[0] > 31:
        dmy = mdy = _ordinal(*numbers)
    else:
        first, second, year = numbers
        dmy, mdy = _ordinal(year, second, first), _ordinal(year, first, second)
    return _Week(Form.DATE, dmy, mdy)


def _ordinal(year: int, month: int, day: int) -> int | None:
    with suppress(ValueError):
        return datetime.date(year + 2000 * (year < 100), month, day).toordinal()
    return None


def iso_monday(year: int, week: int) -> int | None:
    with suppress(ValueError):
        return datetime.date.fromisocalendar(year, week, 1).toordinal()
    return None


def read_stamps(
    reading: Reading, cells: Sequence[Cell], place: Callable[[int], str]
) -> Stamps | None:
    """All in one form. None, after complaints, if any cannot be read."""
    weeks = [_parse(text_of(cell)) for cell in cells]
    known = [week for week in weeks if week and (week.dmy, week.mdy) != (None, None)]
    order = reading.options.date_order or _date_order(known)
    values = [week and (week.mdy if order == "mdy" else week.dmy) for week in weeks]
    forms = [week.form for week in known]
    form = max(Form, key=forms.count)

    def is_faulty(index: int) -> bool:
        week = weeks[index]
        return not week or values[index] is None or week.form.is_dated != form.is_dated

    def fault(index: int) -> str:
        week, shown = weeks[index], quoted(cells[index])
        if week and values[index] is not None:
            cause = f"{shown} is {week.form.value}, unlike the others. Write all weeks one way."
        elif week:
            cause = f"{shown} is not {week.form.value} that exists. Write it in full: 2026-09-07."
        else:
            cause = f"{shown} is not a week. Write a week's number, or a date such as 2026-09-07."
        return f"{place(index)}: {error_in(cells[index]) or cause}"

    if faulty := list(filter(is_faulty, range(len(cells)))):
        reading.complain_of(faulty, fault)
        return None
    if order is None:
        index = next(index for index, week in enumerate(known) if week.dmy != week.mdy)
        reading.complain(
            f"{place(index)}: in {quoted(cells[index])} the day could come first or second. "
            "Store the dates as dates, write them as 2026-09-07, or give --date-order."
        )
        return None
    _warn_if_months(reading, form, cells)
    return Stamps(form, np.array(values, np.int64), place)


def _date_order(weeks: Sequence[_Week]) -> str | None:
    """The order in which more dates exist or, failing that, in which they follow like weeks."""
    if all(week.dmy == week.mdy for week in weeks):
        return "dmy"

    def merit(days: list[int | None]) -> tuple[int, bool]:
        real = [day for day in days if day is not None]
        steps = np.diff(np.unique(real))
        return len(real), bool((steps <= 7).all() or (steps % 7 == 0).all())

    dmy, mdy = merit([week.dmy for week in weeks]), merit([week.mdy for week in weeks])
    return None if dmy == mdy else "dmy" if dmy > mdy else "mdy"


def _warn_if_months(reading: Reading, form: Form, cells: Sequence[Cell]) -> None:
    month = r"\d{4}\W?(0?\d|1[012])|(0?\d|1[012])\W\d{4}"
    if form is Form.ISO and all(re.fullmatch(month, text_of(cell)) for cell in cells):
        reading.note(
            f"{quoted(cells[0])} is read as a year and a week. If it is a month, the plan is "
            "wrong: it needs weekly figures.",
            warning=True,
        )
