"""The open workbook's cells in and out, and Excel's state meanwhile."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from xlwings import Book, Range, Sheet

from slcp_xl.excel.buttons import macros
from slcp_xl.report.page import Content
from slcp_xl.tables.grid import Grid, column_letters

OnFailure = Callable[[Callable[[], object]], object]

_CELLS_AT_ONCE = 200_000  # macOS times out on much larger transfers


def read_sheet(sheet: Sheet) -> Grid:
    address = macros.filled_address(sheet)
    cells = sheet.range(address)
    rows = cells.options(ndim=2, chunksize=_rows_at_once(cells.shape[1])).value
    for row, column, value in macros.misread_cells(sheet, address):
        rows[row][column] = value
    return Grid(sheet.name, rows, cells.row - 1, cells.column - 1)


def write_rows(sheet: Sheet, top: int, left: int, rows: Sequence[Sequence[Content]]) -> None:
    """As raw values, since xlwings' converters ask Excel some 200 questions for each block."""
    width = len(rows[0])
    step = _rows_at_once(width)
    for start in range(0, len(rows), step):
        typed = [list(map(_as_typed, row)) for row in rows[start : start + step]]
        first = top + start
        area(sheet, first, left, first + len(typed) - 1, left + width - 1).raw_value = typed


def _as_typed(cell: Content) -> str | float:
    # Excel reads what is written as if it were typed. The apostrophe, which it hides, keeps
    # =1+1, 00123 and 1-2 from becoming a formula, a number and a date.
    if cell is None or cell == "":
        return ""
    return f"'{cell}" if isinstance(cell, str) else float(cell)


def area(sheet: Sheet, top: int, left: int, bottom: int, right: int) -> Range:
    """Counted from 0, all inclusive."""
    return sheet.range(f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}")


def sheet_named(book: Book, name: str) -> Sheet | None:
    """In any letter case, as Excel sees names."""
    return next((sheet for sheet in book.sheets if sheet.name.lower() == name.lower()), None)


@contextmanager
def held_still(book: Book) -> Iterator[None]:
    """No redrawing, recalculation or event macros, and all as it was afterwards."""
    with book.app.properties(
        screen_updating=False, display_alerts=False, enable_events=False, calculation="manual"
    ):
        yield


@contextmanager
def undone_on_failure() -> Iterator[OnFailure]:
    """Gives a function to register steps with. They run, last first, only if the block fails."""
    with ExitStack() as steps:
        yield steps.callback
        steps.pop_all()


def _rows_at_once(columns: int) -> int:
    return max(1, _CELLS_AT_ONCE // columns)
