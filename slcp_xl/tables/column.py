"""A column as its distinct cells and a code a row.

A million rows hold few distinct cells. So every rule is written once, in plain Python, for one
cell, and numpy spreads the answers over the rows.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from slcp_xl.core.arrays import Bools, Ints, Rows
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.spelling.cells import text_of

Entry = TypeVar("Entry", bound=Cell, covariant=True)
Keys = NDArray[np.integer[Any]]

_GOLDEN_RATIO = 0x9E3779B97F4A7C15  # of 2**64: Knuth's multiplicative hash


@dataclass(frozen=True)
class Column(Generic[Entry]):
    distinct: Sequence[Entry]
    codes: Ints

    def __getitem__(self, row: int) -> Entry:
        return self.distinct[int(self.codes[row])]

    def take(self, rows: Rows) -> "Column[Entry]":
        """`distinct` stays whole, and so may hold cells that no row has."""
        return Column(self.distinct, self.codes[rows])

    def compact(self) -> "Column[Entry]":
        """With only the cells that some row has."""
        used = np.bincount(self.codes, minlength=len(self.distinct)) > 0
        if used.all():
            return self
        kept = [self.distinct[code] for code in np.flatnonzero(used).tolist()]
        return Column(kept, (np.cumsum(used) - 1)[self.codes])

    def where(self, test: Callable[[Entry], object]) -> Bools:
        passed = np.fromiter(map(test, self.distinct), np.bool_, len(self.distinct))
        return passed[self.codes]

    def tolist(self) -> list[Entry]:
        cells: list[Entry] = np.array(self.distinct, dtype=object)[self.codes].tolist()
        return cells


class ColumnarRows(Sequence[Sequence[Cell]]):
    """Rows that can give a column without making an object of every cell."""

    width: int

    @abstractmethod
    def column(self, index: int, start: int) -> Column[Cell]: ...


def column_of(grid: Grid, index: int, start: int) -> Column[Cell]:
    """From row `start` down."""
    if isinstance(grid.rows, ColumnarRows):
        return grid.rows.column(index, start)
    try:
        cells = list(map(itemgetter(index), grid.rows[start:]))
    except IndexError:
        cells = [row[index] if index < len(row) else None for row in grid.rows[start:]]
    if bool in set(map(type, cells)):  # a dict takes True for 1
        cells = [text_of(cell) if isinstance(cell, bool) else cell for cell in cells]
    return encoded(cells)


def width_of(grid: Grid) -> int:
    if isinstance(grid.rows, ColumnarRows):
        return grid.rows.width
    return max(map(len, grid.rows), default=0)


def encoded(cells: Sequence[Entry]) -> Column[Entry]:
    code_of = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return Column(list(code_of), np.fromiter(map(code_of.__getitem__, cells), np.int64, len(cells)))


def first_alike(*keys: Keys) -> Ints:
    """For each row, the first row that has the same keys. Several times as fast as sorting.

    Rows race for the slots of a hash table, and those that lose to other keys race again.
    """
    count = len(keys[0])
    first = waiting = np.arange(count)
    multiplier = _GOLDEN_RATIO
    while len(waiting):
        bits = len(waiting).bit_length() + 1
        mixed = np.zeros(len(waiting), np.uint64)
        for key in keys:
            mixed += key.astype(np.uint64, copy=False)
            mixed *= np.uint64(multiplier)
        slots = (mixed >> np.uint64(64 - bits)).view(np.int64)
        holders = np.empty(1 << bits, np.int64)
        holders[slots[::-1]] = np.arange(len(waiting))[::-1]  # the last write stays
        winners = holders[slots]
        lost = np.flatnonzero(np.logical_or.reduce([key[winners] != key for key in keys]))
        if len(waiting) == count:
            first = winners
        else:
            first[waiting] = waiting[winners]
        waiting, keys = waiting[lost], tuple(key[lost] for key in keys)
        multiplier = multiplier * _GOLDEN_RATIO % 2**64
    return first


def groups(first: Ints) -> tuple[Ints, Ints]:
    """From `first_alike`: each group's first row, and each row's group, in order of appearance."""
    leaders = np.flatnonzero(first == np.arange(len(first)))
    group_of = np.empty(len(first), np.int64)
    group_of[leaders] = np.arange(len(leaders))
    return leaders, group_of[first]
