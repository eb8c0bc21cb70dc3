"""The result sheets in an open workbook: which are ours, and replacing them all or none."""

import uuid
from collections.abc import Sequence

from xlwings import Book, Chart, Sheet

from slcp_xl.excel.buttons import macros
from slcp_xl.excel.buttons.drawing import draw_cells, draw_chart, set_up_view
from slcp_xl.excel.buttons.live import OnFailure, held_still, sheet_named, undone_on_failure
from slcp_xl.messages import InputError
from slcp_xl.report.page import Page
from slcp_xl.report.xlsx import OUTPUT_MARKER

_PREFIX = "SLCP "
_SOURCE_MARKER = "SLCP_SOURCE"  # refers to the sheet of sales that a result was planned from


def is_result(sheet: Sheet) -> bool:
    """True of a planner's copy of a result too, since a copy takes the marker along."""
    return _refers_to(sheet, OUTPUT_MARKER) is not None


def own_sheet(book: Book, name: str) -> Sheet | None:
    """A result that still has the name we gave it. Once copied or renamed, it is the planner's."""
    sheets = (sheet_named(book, candidate) for candidate in (name, _PREFIX + name))
    return next((sheet for sheet in sheets if sheet and is_result(sheet)), None)


def source_of(result: Sheet) -> str | None:
    reference = _refers_to(result, _SOURCE_MARKER) or ""
    quoted = reference.removeprefix("=").rpartition("!")[0]
    return (quoted[1:-1].replace("''", "'") if quoted.startswith("'") else quoted) or None


def replace_results(
    book: Book, pages: Sequence[Page], source: str, outdated: Sequence[str] = ()
) -> None:
    """Draw the pages and remove our `outdated` sheets, or on failure leave all as it was.

    An earlier result is redrawn in place, as deleting it would turn each of the planner's
    formulas that refers to it into #REF!.
    """
    earlier = [own_sheet(book, page.name) for page in pages]
    names = [
        old.name if old else _free_name(book, p) for old, p in zip(earlier, pages, strict=True)
    ]
    leftovers: list[Sheet | Chart] = [s for name in outdated if (s := own_sheet(book, name))]
    active = book.sheets.active
    with held_still(book):
        with undone_on_failure() as on_failure:
            macros.show(active)
            on_failure(lambda: macros.show(active))
            sheets: list[Sheet] = []
            for page, name, old in zip(pages, names, earlier, strict=True):
                if old:
                    leftovers += [*old.charts, _empty_after_backup(old, on_failure)]
                sheet = old or _add_result(book, name, sheets[-1] if sheets else None, on_failure)
                _draw(sheet, page, on_failure)
                sheets.append(sheet)
        for sheet in sheets:
            _define(sheet, _SOURCE_MARKER, source)
        for leftover in leftovers:
            leftover.delete()
    macros.show(sheets[0])


def _free_name(book: Book, page: Page) -> str:
    for name in (page.name, _PREFIX + page.name):
        if sheet_named(book, name) is None:
            return name
    raise InputError(
        f'Your sheets "{page.name}" and "{_PREFIX}{page.name}" leave no name for that result. '
        "Rename one of them."
    )


def _add_result(book: Book, name: str, after: Sheet | None, on_failure: OnFailure) -> Sheet:
    place = {"after": after} if after else {"before": book.sheets[0]}
    sheet = book.sheets.add(name, **place)
    on_failure(sheet.delete)
    _define(sheet, OUTPUT_MARKER, name)
    return sheet


def _empty_after_backup(sheet: Sheet, on_failure: OnFailure) -> Sheet:
    """Returns the backup. The sheet's charts stay until the new ones are all drawn."""
    backup = sheet.copy(after=sheet, name=_unique("SLCP backup"))
    with undone_on_failure() as while_untouched:
        while_untouched(backup.delete)
        for chart in list(backup.charts):  # or restoring the cells would bring copies of them
            chart.delete()
        macros.clear_cells(sheet)
    on_failure(lambda: _restore(sheet, backup))
    return backup


def _restore(sheet: Sheet, backup: Sheet) -> None:
    """One step, so that the backup stays if this fails too."""
    macros.clear_cells(sheet)
    macros.copy_cells(backup, sheet)
    backup.delete()


def _draw(sheet: Sheet, page: Page, on_failure: OnFailure) -> None:
    draw_cells(sheet, page)
    kept = {chart.name for chart in sheet.charts}
    on_failure(lambda: [chart.delete() for chart in list(sheet.charts) if chart.name not in kept])
    for chart in page.charts:
        draw_chart(sheet, chart, _unique("SLCP chart"))
    set_up_view(sheet, page)


def _unique(stem: str) -> str:
    return f"{stem} {uuid.uuid4().hex[:8]}"


def _define(sheet: Sheet, name: str, target: str) -> None:
    sheet.names.add(f"{_quoted(sheet.name)}!{name}", f"={_quoted(target)}!$A$1")


def _refers_to(sheet: Sheet, name: str) -> str | None:
    found = (each for each in sheet.names if each.name.endswith(f"!{name}"))
    return next((str(each.refers_to) for each in found), None)


def _quoted(sheet_name: str) -> str:
    return "'" + sheet_name.replace("'", "''") + "'"
