"""A column as its distinct cells and a code a row.

A million rows hold few distinct cells. So every rule is written once, in plain Python, for one
cell, and numpy spreads the answers over the rows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any, Generic, Protocol, TypeVar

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


class Columns(Protocol):
    """A grid's cells by column."""

    width: int

    def column(self, index: int, start: int) -> Column[Cell]:
        """From row `start` down."""


class ColumnarRows(Sequence[Sequence[Cell]], Columns):
    """Rows that give their columns without making an object of every cell."""


class _EncodedRows:
    """Encodes all cells in one pass along the rows, as they lie in memory."""

    def __init__(self, rows: Sequence[Sequence[Cell]]) -> None:
        cells: Iterable[Cell] = chain.from_iterable(rows)
        if bool in set(map(type, chain.from_iterable(rows))):  # a dict takes True for 1
            cells = (text_of(cell) if isinstance(cell, bool) else cell for cell in cells)
        self._cells = encoded(chain([None], cells))  # the first stands past the end of each row
        self._widths = np.fromiter(map(len, rows), np.int64, len(rows))
        self._firsts = 1 + np.cumsum(self._widths) - self._widths
        self.width = int(self._widths.max(initial=0))

    def column(self, index: int, start: int) -> Column[Cell]:
        positions = np.where(index < self._widths[start:], self._firsts[start:] + index, 0)
        return self._cells.take(positions).compact()


def columns_of(grid: Grid) -> Columns:
    return grid.rows if isinstance(grid.rows, ColumnarRows) else _EncodedRows(grid.rows)


def encoded(cells: Iterable[Entry]) -> Column[Entry]:
    code_of: dict[Entry, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(code_of.__getitem__, cells), np.int64)
    return Column(list(code_of), codes)


def first_alike(*keys: Keys) -> Ints:
    """For each row, the first row that has the same keys. Several times as fast as sorting.

    Rows race for the slots of a hash table, and those that lose to other keys race again.
    """
    first = waiting = np.arange(len(keys[0]))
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
        if len(waiting) == len(first):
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
