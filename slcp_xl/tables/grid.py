"""A rectangle of cells, from a file, a formula's range or a live sheet."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from slcp_xl.messages import Note

# An error cell is its text, such as "#N/A". An empty cell is None or "".
Cell = str | float | int | bool | Decimal | datetime.date | datetime.time | None


@dataclass(frozen=True)
class Grid:
    """`top` and `left` count from 0 and place `rows[0][0]` on its sheet. Rows may be ragged."""

    name: str
    rows: Sequence[Sequence[Cell]]
    top: int = 0
    left: int = 0
    likely_decimal: str | None = None  # the decimal mark that a text file's separator suggests
    notes: Sequence[Note] = ()  # what was assumed in opening the file

    def address(self, row: int, column: int) -> str:
        """Where `rows[row][column]` stands, as in Sales!B7."""
        return f"{self.name}!{column_letters(self.left + column)}{self.top + row + 1}"

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def emptied(self) -> "Grid":
        """For addresses that outlive the reading, so that the cells can be freed."""
        return Grid(self.name, (), self.top, self.left)


def column_letters(column: int) -> str:
    """0 is A, 26 is AA."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
