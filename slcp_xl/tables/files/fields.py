"""Splits well-formed CSV with numpy, making a string of each distinct field only."""

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from slcp_xl.core.arrays import Ints
from slcp_xl.tables.column import Column, ColumnarRows, first_alike, groups
from slcp_xl.tables.grid import Cell

_QUOTE, _NEWLINE = ord('"'), ord("\n")
_WORD = 8  # bytes compared at once
_FIRST_BYTES = np.array([256**count - 1 for count in range(_WORD + 1)], np.uint64)


def split_fields(data: bytes, separator: str) -> "Fields | None":
    """`data` is UTF-8 with no NUL or CR. None if a quote is anywhere but around a field."""
    # A line end on each side gives every field a boundary before and after it.
    padded = b"".join([b"\n", data, b"" if data.endswith(b"\n") else b"\n", bytes(_WORD)])
    text = np.frombuffer(padded, np.uint8)
    is_boundary = text == ord(separator)
    is_boundary |= text == _NEWLINE
    if b'"' in data:
        is_quote = text == _QUOTE
        quotes = np.flatnonzero(is_quote)
        outside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])
        if len(quotes) % 2 or not (is_boundary[outside] | is_quote[outside]).all():
            return None
        is_boundary &= ~np.logical_xor.accumulate(is_quote)
    return Fields(text, np.flatnonzero(is_boundary))


class Fields(ColumnarRows):
    """Field i lies between boundaries i and i + 1."""

    def __init__(self, text: NDArray[np.uint8], boundaries: Ints) -> None:
        self._text = text
        self._boundaries = boundaries
        line_ends = np.flatnonzero(text[boundaries] == _NEWLINE)
        self._first_fields, self._widths = line_ends[:-1], np.diff(line_ends)
        # The eight bytes from every position on, as one number, with no copy made.
        self._words: NDArray[np.uint64] = np.ndarray(
            (len(text) - _WORD + 1,), "<u8", text, strides=(1,)
        )
        self.width = int(self._widths.max(initial=0))

    def __len__(self) -> int:
        return len(self._widths)

    @overload
    def __getitem__(self, row: int) -> Sequence[Cell]: ...
    @overload
    def __getitem__(self, row: slice) -> Sequence[Sequence[Cell]]: ...
    def __getitem__(self, row: int | slice) -> Sequence[Cell] | Sequence[Sequence[Cell]]:
        if isinstance(row, slice):
            return [self[index] for index in range(len(self))[row]]
        edges = self._boundaries[self._first_fields[row] :][: self._widths[row] + 1]
        return self._decoded(edges[:-1] + 1, np.diff(edges) - 1)

    def column(self, index: int, start: int) -> Column[Cell]:
        widths = self._widths[start:]
        fields = self._first_fields[start:] + np.minimum(index, widths - 1)
        starts = self._boundaries[fields] + 1
        lengths = self._boundaries[1:][fields] - starts
        lengths[widths <= index] = 0
        leaders, codes = groups(self._first_alike(starts, lengths))
        return Column(self._decoded(starts[leaders], lengths[leaders]), codes)

    def _first_alike(self, starts: Ints, lengths: Ints) -> Ints:
        def word(starts: Ints, lengths: Ints) -> NDArray[np.uint64]:
            return self._words[starts] & _FIRST_BYTES[np.minimum(lengths, _WORD)]

        rows = np.flatnonzero(lengths > _WORD)
        if not len(rows):
            return first_alike(word(starts, lengths))
        first = first_alike(word(starts, lengths), lengths)
        offset = _WORD
        while len(rows):  # fields alike so far are told apart by their next word
            following = word(starts[rows] + offset, lengths[rows] - offset)
            first[rows] = rows[first_alike(first[rows], following)]
            offset += _WORD
            rows = rows[lengths[rows] > offset]
        return first

    def _decoded(self, starts: Ints, lengths: Ints) -> list[str]:
        """Gathered into one text with a NUL after each, as one split beats many slices."""
        ends = np.cumsum(lengths + 1)
        positions = np.repeat(starts - (ends - lengths - 1), lengths + 1)
        positions += np.arange(len(positions))
        gathered = self._text[positions]
        gathered[ends - 1] = 0
        text = gathered.tobytes().decode()
        fields = text.split("\0")[:-1]
        if '"' in text:
            return [
                field[1:-1].replace('""', '"') if field[:1] == '"' else field for field in fields
            ]
        return fields
