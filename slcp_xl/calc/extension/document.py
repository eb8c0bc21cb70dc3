"""An open document, read as Excel would read it. Worth keeping only while it does not change."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import uno

from .syntax import Area, Call, area_of, calls_in, unbracketed

_FORMULA_CELLS = 16  # com.sun.star.sheet.CellFlags
_DATE, _LOGICAL = 2, 1024  # com.sun.star.util.NumberFormat
_ERRORS = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
_ROWS_AT_ONCE = 128
_FEW = 2  # a formula repeats a single row or column, so a longer range is never cut to one


class Mark(NamedTuple):
    """Rows and columns of an area where a number stands for a date, or for TRUE or FALSE."""

    rows: range
    columns: range
    is_date: bool


class Entry(NamedTuple):
    """A formula with SLCP_ calls, and the cell or the array that it fills."""

    formula: str
    calls: list[Call]
    area: Area
    is_array: bool


class Document:
    def __init__(self, model: Any) -> None:
        self.model = model
        self._sheets = {sheet.Name: sheet for sheet in model.Sheets}
        self._formats: dict[str, list[Mark]] = {}
        self._typed: dict[tuple[str, int, int], Any] = {}

    def entries(self) -> Iterator[Entry]:
        for name, sheet in self._sheets.items():
            in_arrays: set[tuple[int, int]] = set()
            for block in sheet.queryContentCells(_FORMULA_CELLS):
                corner = block.RangeAddress
                for row, texts in enumerate(block.getFormulaArray(), corner.StartRow):
                    for column, text in enumerate(texts, corner.StartColumn):
                        if "SLCP_" not in text.upper() or (row, column) in in_arrays:
                            continue
                        area, is_array = Area(name, row, column, 1, 1), text.startswith("{")
                        if is_array:
                            area, text = self._array_at(area), text[1:-1]
                            in_arrays.update(_places_in(area))
                        yield Entry(text, calls_in(text), area, is_array)

    def _array_at(self, cell: Area) -> Area:
        cursor = self._sheets[cell.sheet].createCursorByRange(self.cells(cell))
        cursor.collapseToCurrentArray()
        return area_covered(cursor)

    def names(self) -> list[Any]:
        """The defined names whose formulas mention ours."""
        owners = [self.model, *self._sheets.values()]
        return [n for owner in owners for n in owner.NamedRanges if "SLCP_" in n.Content.upper()]

    def locate(self, argument: str, own_sheet: str) -> Area | None:
        """The cells that a reference or a name stands for. A defined name has "" for its sheet."""
        argument = unbracketed(argument)
        if area := area_of(argument, own_sheet):
            return (
                area if area.sheet in self._sheets and (own_sheet or _is_fixed(argument)) else None
            )
        if argument.replace(".", "_").isidentifier():
            for owner in (self._sheets.get(own_sheet, self.model), self.model):
                if owner.NamedRanges.hasByName(argument):
                    content = owner.NamedRanges.getByName(argument).Content
                    return self.locate(content, "") if area_of(content, "") else None
        return None

    def cells(self, area: Area) -> Any:
        bottom, right = area.top + area.height - 1, area.left + area.width - 1
        return self._sheets[area.sheet].getCellRangeByPosition(area.left, area.top, right, bottom)

    def typed(self, sheet: str, row: int, column: int) -> str:
        """A cell as it was typed. Its value could start a calculation in the middle of ours."""
        block, offset = divmod(row, _ROWS_AT_ONCE)
        if (key := (sheet, block, column)) not in self._typed:
            area = Area(sheet, row - offset, column, _ROWS_AT_ONCE, 1)
            self._typed[key] = self.cells(area).getFormulaArray()
        return str(self._typed[key][offset][0])

    def read(self, area: Area) -> list[list[Any]]:
        """As far as the sheet is used, so that whole columns cost no more than their figures."""
        end = self._sheets[area.sheet].createCursor()
        end.gotoEndOfUsedArea(False)
        used = end.RangeAddress
        area = area._replace(
            height=min(area.height, max(_FEW, used.EndRow + 1 - area.top)),
            width=min(area.width, max(_FEW, used.EndColumn + 1 - area.left)),
        )
        cells = self.cells(area)
        rows = self.marked(cells.getDataArray(), self.marks(area))
        for row, values in enumerate(rows):
            if None in values:
                for column in (column for column, value in enumerate(values) if value is None):
                    code = cells.getCellByPosition(column, row).getError()
                    values[column] = _ERRORS.get(code, f"Err:{code}")
        return rows

    def marks(self, area: Area) -> tuple[Mark, ...]:
        if area.sheet not in self._formats:
            self._formats[area.sheet] = list(self._marks_on(self._sheets[area.sheet]))
        if not self._formats[area.sheet]:
            return ()
        clipped = (
            mark._replace(
                rows=_within(mark.rows, area.top, area.height),
                columns=_within(mark.columns, area.left, area.width),
            )
            for mark in self._formats[area.sheet]
        )
        return tuple(mark for mark in clipped if mark.rows and mark.columns)

    def _marks_on(self, sheet: Any) -> Iterator[Mark]:
        formats = _number_formats(self.model)
        for alike in sheet.getUniqueCellFormatRanges():
            kind = formats.getByKey(alike.NumberFormat).Type
            for at in alike.RangeAddresses if kind & (_DATE | _LOGICAL) else ():
                rows = range(at.StartRow, at.EndRow + 1)
                yield Mark(rows, range(at.StartColumn, at.EndColumn + 1), bool(kind & _DATE))

    def marked(self, values: Sequence[Sequence[Any]], marks: Sequence[Mark]) -> list[list[Any]]:
        rows = [list(row) for row in values]
        for mark in marks:
            epoch = self.model.NullDate
            day_0 = datetime.datetime(epoch.Year, epoch.Month, epoch.Day)
            for cells in rows[mark.rows.start : mark.rows.stop]:
                for column in _within(mark.columns, 0, len(cells)):
                    if isinstance(value := cells[column], float):
                        cells[column] = _date(day_0, value) if mark.is_date else bool(value)
        return rows


def area_covered(cells: Any) -> Area:
    at = cells.RangeAddress
    height, width = at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1
    return Area(cells.Spreadsheet.Name, at.StartRow, at.StartColumn, height, width)


def without_blank_end(rows: Sequence[Sequence[Any]]) -> Sequence[Sequence[Any]]:
    height = len(rows)
    while height > _FEW and rows[height - 1].count("") == len(rows[0]):
        height -= 1
    return rows[:height]


def _places_in(area: Area) -> Iterator[tuple[int, int]]:
    for row in range(area.top, area.top + area.height):
        yield from ((row, column) for column in range(area.left, area.left + area.width))


def _is_fixed(reference: str) -> bool:
    """In a defined name, what has no dollar sign moves with the cell that uses the name."""
    return bool(re.fullmatch(r"(\$([A-Z]+|\d+):?)+", reference.rpartition(".")[2]))


def _within(span: range, start: int, length: int) -> range:
    return range(max(span.start - start, 0), min(span.stop - start, length))


def _date(day_0: datetime.datetime, days: float) -> Any:
    try:
        return {"date": (day_0 + datetime.timedelta(seconds=round(days * 86400))).isoformat()}
    except OverflowError:
        return "###"


def _number_formats(model: Any) -> Any:
    """After a script's call with no document, Calc may hide model.NumberFormats in every one."""
    reflection = uno.getComponentContext()["/singletons/com.sun.star.reflection.theCoreReflection"]
    supplier = reflection.forName("com.sun.star.util.XNumberFormatsSupplier")
    return supplier.getMethod("getNumberFormats").invoke(model, ())[0]
