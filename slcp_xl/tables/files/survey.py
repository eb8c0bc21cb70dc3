"""What must be known of a sheet besides its values."""

from dataclasses import dataclass, field

from slcp_xl.tables.grid import Cell
from slcp_xl.tables.spelling.cells import UNSAVED

Position = tuple[int, int]  # row and column, from 0


@dataclass
class Survey:
    """How far the values reach, and the cells that only look blank."""

    height: int = 0
    width: int = 0
    faults: dict[Position, str] = field(default_factory=dict)
    # Libraries that cannot calculate save 0 or "" as the result of every formula.
    placeholders: list[Position] = field(default_factory=list)
    is_calculated: bool = False
    shorter_file: bytes | None = None  # with the same values, and quicker to read

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)

    def marked(self, rows: list[list[Cell]]) -> list[list[Cell]]:
        unsaved = {} if self.is_calculated else dict.fromkeys(self.placeholders, UNSAVED)
        for (row, column), fault in (unsaved | self.faults).items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([None] * (column + 1 - len(rows[row])))
            rows[row][column] = fault
        return rows
