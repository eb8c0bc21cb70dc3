"""A table's weeks laid along its season, within sound limits."""

import datetime
from dataclasses import dataclass

from slcp_xl.core.arrays import Ints
from slcp_xl.messages import InputError
from slcp_xl.settings import MAX_WEEKS
from slcp_xl.tables.dates.calendar import (
    EARLIEST_SHIPMENT,
    Calendar,
    against_sales,
    calendar_of,
    extended,
    note_start,
)
from slcp_xl.tables.options import mention
from slcp_xl.tables.reading import Reading, Role
from slcp_xl.tables.spelling.weeks import Stamps
from slcp_xl.tables.table import Table


@dataclass(frozen=True)
class Timeline:
    """`weeks` has the week of each stamp, from 0. Only a shipment's can be negative."""

    calendar: Calendar
    weeks: Ints

    @property
    def length(self) -> int:
        return max(int(self.weeks.max()), 0) + 1


def timeline_of(
    reading: Reading, stamps: Stamps, sales: Table | None, in_order: bool = False
) -> Timeline:
    """Shipments follow the calendar of their `sales`."""
    if sales and sales.calendar:
        weeks = against_sales(reading, stamps, sales.calendar, len(sales.week_labels))
        calendar = extended(sales.calendar, stamps, weeks)
        _check_early_shipments(reading, stamps, weeks, calendar)
    else:
        calendar = calendar_of(stamps, reading.options.first_weekday, in_order)
        weeks = calendar.weeks_of(stamps.values)
        note_start(reading, calendar)
    check_length(stamps, weeks)
    return Timeline(calendar, weeks)


def note_days(reading: Reading, stamps: Stamps, timeline: Timeline) -> None:
    calendar, reading.is_plain = timeline.calendar, False
    first_day = datetime.date.fromordinal(calendar.opening)
    reading.note(
        f"days are added up into weeks from {first_day:%A} {first_day}; "
        f"{mention('week_start')} changes the day."
    )
    days_in = (stamps.values - calendar.opening) % 7
    last = int(stamps.values.argmax())
    if days_in[last] < days_in.max() or (timeline.length == 1 and days_in[last] < 4):
        reading.note(
            f"the last week stops on {datetime.date.fromordinal(stamps.values[last])}, but counts "
            'as whole. If it is not over, set "Sales through week" (--through-week) to '
            f"{timeline.length - 1}.",
            warning=True,
        )


def check_length(stamps: Stamps, weeks: Ints) -> None:
    if weeks.max() >= MAX_WEEKS:
        raise InputError(
            f"{stamps.place(int(weeks.argmax()))}: this is week {weeks.max() + 1:,} of a season "
            f"that starts in {stamps.place(int(weeks.argmin()))}, and the limit is {MAX_WEEKS}. "
            "Correct the one that is wrong, or keep to one season."
        )


def _check_early_shipments(
    reading: Reading, stamps: Stamps, weeks: Ints, calendar: Calendar
) -> None:
    if weeks.min() >= 0:
        return
    place = stamps.place(int(weeks.argmin()))
    if reading.role is Role.SALES:
        raise InputError(
            f"{place}: this is before the season's first week, {calendar.label(0)}. Export this "
            "season's sales only."
        )
    if weeks.min() < -EARLIEST_SHIPMENT:
        raise InputError(
            f"{place}: this is {-weeks.min()} weeks before the first week of the sales, "
            f"{calendar.label(0)}. Delete shipments of other seasons, and enter those for this "
            "one under its first week."
        )
    reading.note(
        f"shipments before the first week of the sales, as at {place}, count in that week.",
        warning=True,
    )
