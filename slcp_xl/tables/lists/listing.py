"""A list's lines, read a column at a time. Complaints and notes gather in its `reading`."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import islice

from slcp_xl.messages import InputError, counted, some_of
from slcp_xl.settings import Setting
from slcp_xl.tables.business import Name, Number
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.labels import marks_in
from slcp_xl.tables.lists.heading import Heading, find_heading
from slcp_xl.tables.lists.kinds import Field, Kind
from slcp_xl.tables.lists.names import listed, respellings
from slcp_xl.tables.options import ReadOptions
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.shape.header import SEARCHED_ROWS
from slcp_xl.tables.spelling.cells import error_in, filled_cells, key_of, quoted, text_of
from slcp_xl.tables.spelling.numbers import sole
from slcp_xl.tables.spelling.values import is_amount, setting_value
from slcp_xl.tables.spelling.weeks import is_week
from slcp_xl.tables.spelling.words import is_total, phrases, senses, setting_like

Known = Mapping[Field, Collection[str]]  # the names that other tables have

_NAMES = Field.PRODUCT, Field.RETAILER, Field.EVENT
_ENDED = phrases("closed, inactive, discontinued, delisted, cerrado, cerrada, inactivo, inactiva")


def open_listing(grid: Grid, kind: Kind, options: ReadOptions, known: Known) -> "Listing | None":
    """None for an empty sheet."""
    if heading := find_heading(grid, kind):
        return Listing(Reading(grid, options, notes=list(grid.notes)), kind, heading, known)
    lines = dict(enumerate(map(filled_cells, islice(grid.rows, SEARCHED_ROWS))))
    if not any(lines.values()):
        return None
    row = max(lines, key=lambda row: len(lines[row]))
    column, cell = next(iter(lines[row].items()))
    raise InputError(
        f"{grid.name}: no header was found. {kind.sheet} needs a row with {kind.headings}. The "
        f"fullest row starts with {quoted(cell)} in {grid.address(row, column)}. Rename the "
        "headings; or the sheet, if it is for something else."
    )


class Listing:
    def __init__(self, reading: Reading, kind: Kind, heading: Heading, known: Known) -> None:
        self.reading, self.kind, self.heading, self._known = reading, kind, heading, known
        self._grid, self._used = reading.grid, set[int]()
        self.columns = {field: self._column_for(field) for field in heading.claims}
        self.rows = list(self._data_rows())

    def place(self, row: int, column: int) -> str:
        return self._grid.address(row, column)

    def cells(self, column: int) -> list[Cell]:
        self._used.add(column)
        return [self._grid.cell(row, column) for row in self.rows]

    def names(self, field: Field, spelt_as: Field | None = None) -> list[Name | None]:
        if (column := self.columns.get(field)) is None:
            return [None] * len(self.rows)
        texts = list(map(text_of, self.cells(column)))
        if meant := respellings(self._known.get(spelt_as or field, ()), filter(None, texts)):
            self.reading.note(f"taken as the same name: {listed(meant)}.")
        faults = {text: fault for text in set(texts) if (fault := error_in(text))}
        self._complain(column, texts, faults)
        return [
            Name(meant.get(text, text), self.place(row, column)) if text else None
            for row, text in zip(self.rows, texts, strict=True)
        ]

    def settings(self, column: int | None, setting: Setting) -> list[Number | None]:
        return self.numbers(column, lambda cell: float(setting_value(setting, cell, self.mark)))

    def numbers(
        self, column: int | None, parse: Callable[[Cell], float | None]
    ) -> list[Number | None]:
        """`parse` raises ValueError with the cause."""
        if column is None:
            return [None] * len(self.rows)
        faults: dict[str, str] = {}

        @lru_cache(maxsize=None, typed=True)
        def value_of(cell: Cell) -> float | None:
            try:
                return parse(cell) if text_of(cell) else None
            except ValueError as error:
                faults[text_of(cell)] = f"{error}."
                return None

        cells = self.cells(column)
        numbers = [
            None if (value := value_of(cell)) is None else Number(value, self.place(row, column))
            for row, cell in zip(self.rows, cells, strict=True)
        ]
        self._complain(column, cells, faults)
        return numbers

    def require(self, *fields: Field) -> None:
        for field in fields:
            fault = f'"{field.value}" is blank. Fill it in, or delete the row.'
            self._complain(self.columns[field], self.cells(self.columns[field]), {"": fault})

    def _complain(self, column: int, cells: Sequence[Cell], faults: Mapping[str, str]) -> None:
        if faults:
            self.reading.complain_of(
                [index for index, cell in enumerate(cells) if text_of(cell) in faults],
                lambda i: f"{self.place(self.rows[i], column)}: {faults[text_of(cells[i])]}",
            )

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, for text that does not show it."""
        names = {self.columns.get(field) for field in (*_NAMES, Field.WEEK, Field.LIKE)}
        figures = self.heading.cells.keys() - names
        cells = {self._grid.cell(row, column) for row in self.rows for column in figures}
        shown = sole(marks_in(cells))
        return self.reading.options.decimal_mark or shown or self._grid.likely_decimal

    def unused(self) -> dict[int, list[Cell]]:
        """The columns that hold something, and have not been read so far."""
        width = max((len(self._grid.rows[row]) for row in self.rows), default=0)
        others = (column for column in range(width) if column not in self._used)
        cells = {column: [self._grid.cell(row, column) for row in self.rows] for column in others}
        return {column: found for column, found in cells.items() if any(map(text_of, found))}

    def finish(self, summary: str) -> None:
        """Says what was read and what was not, and stops at any complaint."""
        self.reading.stop_if_faulty()
        unused = self.unused()
        doubtful = {column: doubt for column in unused if (doubt := self._doubt(column))}
        for column, doubt in doubtful.items():
            self.reading.note(f"{self._title(column)} is not used. {doubt}", warning=True)
        others = [self._title(column) for column in unused if column not in doubtful]
        if self.rows:
            self.reading.note(f"{summary}." + (f" Not used: {some_of(others)}." if others else ""))

    def _title(self, column: int) -> str:
        if text := self.heading.text(column):
            return f"the column {quoted(text)}"
        return f"the column under {self.place(self.heading.row, column)}"

    def _doubt(self, column: int) -> str | None:
        """Why an unused column may have been meant to change the plan."""
        text = self.heading.text(column)
        if setting := self.heading.settings.get(column):
            return f"{setting.mention} cannot be set on {self.kind.sheet}."
        if not text:
            return "It has no heading."
        if self.kind.has_settings:
            if "status" in senses(text) and not _ENDED.isdisjoint(
                key_of(text_of(c)) for c in self.cells(column)
            ):
                return "Every line is planned, whatever its status: delete one that should not be."
            meant = setting_like(text)
            return f'If it means "{meant.label}", write that.' if meant else None
        is_remark = text.lower().startswith(("note", "nota", "comment", "remark", "desc"))
        if Field.EVENT not in self.kind.needed or is_remark:
            return None
        fields = some_of([f'"{field.value}"' for field in self.kind.optional], most=9)
        return f"Only {fields} say where an event applies and what it does."

    def _column_for(self, field: Field) -> int:
        """Of a code and its name, the one that the other tables use; else the surest heading."""
        claims, known = self.heading.claims[field], self._known.get(field, ())
        body = range(self.heading.row + 1, min(len(self._grid.rows), self.heading.row + 1000))

        def doubt(column: int) -> tuple[int, int]:
            matches = sum(text_of(self._grid.cell(row, column)) in known for row in body)
            return -matches, claims[column]

        best, *others = sorted(claims, key=doubt)
        if others and field not in _NAMES and doubt(others[0]) == doubt(best):
            both = (quoted(self.heading.text(column)) for column in (best, others[0]))
            raise InputError(
                f"{self.place(self.heading.row, best)}: {' and '.join(both)} could each be "
                f'"{field.value}". Rename or delete the one that is not.'
            )
        return best

    def _data_rows(self) -> Iterator[int]:
        heading, left_out, is_after_gap = self.heading, dict[str, list[int]](), False
        statuses = [c for c in heading.cells if "status" in senses(heading.text(c))]
        known = {name for names in self._known.values() for name in names}
        headings = {column: heading.text(column) for column in heading.cells}
        has_figures = False
        for row in range(heading.row + 1, len(self._grid.rows)):
            line = {c: text_of(cell) for c, cell in filled_cells(self._grid.rows[row]).items()}
            first = next(iter(line.values()), "")
            is_label = first not in known and not is_week(first) and not is_amount(first)
            is_rule = not any(map(key_of, line.values())) and len(line) < 2  # such as -----
            if is_rule or line == headings:
                is_after_gap = not line
            elif is_label and is_total(first):
                left_out.setdefault("total", []).append(row)
            elif is_label and len(line) == 1 and is_after_gap and has_figures:
                left_out.setdefault("remark", []).append(row)
            elif any("void" in senses(line.get(column, "")) for column in statuses):
                left_out.setdefault("cancelled line", []).append(row)
            else:
                is_after_gap, has_figures = False, len(line) > 1
                yield row
        for noun, rows in left_out.items():
            numbers = some_of([str(self._grid.top + row + 1) for row in rows])
            self.reading.note(f"left out {counted(len(rows), noun)}, in row {numbers}.")
