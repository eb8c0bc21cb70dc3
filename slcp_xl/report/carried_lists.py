"""Which lists a result must draw, and under what names, for it to plan again the same."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from slcp_xl.report.list_pages import list_page
from slcp_xl.report.page import Page
from slcp_xl.tables.dates.calendar import weekday
from slcp_xl.tables.lists.kinds import KINDS, PAST_EVENTS, Kind
from slcp_xl.tables.lists.sources import PREFIX, named_for
from slcp_xl.tables.spelling.cells import quoted
from slcp_xl.tables.table import Inputs


def lists_to_draw(
    inputs: Inputs,
    names: Sequence[str] = (),
    sheets: Mapping[Kind, str] | None = None,
    moved: Collection[Kind] = (),
) -> list[Page]:
    """`names` are the sheets that the result takes over, and `sheets` those that are lists.

    The weeks of the `moved` lists would no longer be read as they were.
    """
    pages = []
    for kind in KINDS:
        source, sheet = inputs.list_sources.get(kind.name), (sheets or {}).get(kind)
        has_lines = bool(getattr(inputs.business, kind.name))
        is_held = source == sheet and not (has_lines and kind in moved)
        if (has_lines or sheet) and not is_held:
            free = PREFIX * bool(named_for(kind, names)) + kind.sheet
            pages.append(replace(list_page(kind, inputs), name=sheet or free))
    return pages


def stand_ins(
    inputs: Inputs, names: Sequence[str], sheets: Mapping[Kind, str], drawn: Sequence[Page]
) -> list[Page]:
    """The migration to a format that has lists: where a sheet of the planner's has the name of
    one, an empty one of ours is read in its place."""
    taken = {page.name for page in drawn}
    return [
        replace(list_page(kind, inputs, _remark(own[0])), name=PREFIX + kind.sheet)
        for kind in KINDS
        if (own := named_for(kind, names))
        and kind not in sheets
        and PREFIX + kind.sheet not in taken
    ]


def _remark(own: str) -> str:
    return f"Your own sheet {quoted(own)} is not read: this one is."


def with_moved_weeks(inputs: Inputs, keeps_sales: bool, keeps_history: bool) -> list[Kind]:
    """A history that is drawn anew loses its seasons' dates. Days that were added up into weeks
    from a Sunday are headed by that Sunday, which then reads as the end of a week."""
    calendar, opening = inputs.sales.calendar, inputs.options.first_weekday or 0
    is_shifted = bool(
        calendar
        and calendar.form.is_dated
        and weekday(calendar.opening) != opening
        and not keeps_sales
    )
    return [
        kind
        for kind in KINDS
        if (not keeps_history if kind is PAST_EVENTS else is_shifted and not kind.has_settings)
    ]
