"""Columns of identifiers, which stay as typed."""

import datetime
import re
from collections.abc import Iterable

import numpy as np

from slcp_xl.core.arrays import Bools, Ints
from slcp_xl.tables.column import Column, encoded
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.shape.layout import Body
from slcp_xl.tables.spelling.cells import error_in, is_error, quoted, text_of

_SHORTENED = re.compile(r"\d([.,]\d+)?E\+\d\d")  # what Excel makes of an ISBN in a CSV file


_PIVOT_BLANKS = ("(blank)", "(en blanco)")


class Names:
    """Searches run over all the names as one text first, as they seldom find anything."""

    def __init__(self, cells: Column[Cell]) -> None:
        texts = [cell.strip() if type(cell) is str else text_of(cell) for cell in cells.distinct]
        joined = "|".join(texts)
        is_plain = joined.isascii() and joined.isprintable()
        if not is_plain or any(sign in joined for sign in ("  ", "=", "'")):
            texts = list(map(text_of, texts))
        if any(word in joined for word in _PIVOT_BLANKS):
            texts = ["" if text in _PIVOT_BLANKS else text for text in texts]
        self.column = Column(texts, cells.codes)
        if texts != cells.distinct and len(set(texts)) < len(texts):
            merged = encoded(texts)
            self.column = merged.take(cells.codes)
        self._joined = "|".join(self.column.distinct)
        self._lowered = self._joined.lower()

    def equal_to(self, text: str) -> Bools:
        distinct = self.column.distinct
        equal: Bools = self.column.codes == (distinct.index(text) if text in distinct else -1)
        return equal

    def holding(self, stems: Iterable[str]) -> Ints:
        """The rows whose name holds one of these, in any letter case."""
        found = [re.escape(stem) for stem in stems if stem in self._lowered]
        if not found:
            return np.empty(0, np.int64)
        return np.flatnonzero(self.column.where(re.compile("|".join(found), re.IGNORECASE).search))

    def near_twins(self) -> tuple[str, str] | None:
        """Two names that differ in letter case alone."""
        if self._lowered == self._joined:
            return None
        lowered = self._lowered.split("|")
        if len(set(lowered)) == len(lowered):
            return None
        seen: dict[str, str] = {}
        for name in self.column.distinct:
            if seen.setdefault(name.lower(), name) != name:
                return seen[name.lower()], name
        return None


def check_names(body: Body, column: int, names: Names, kept: Bools) -> None:
    reading = body.reading

    def fault(row: int) -> str:
        name = names.column[row]
        cause = error_in(name) or (
            f"{quoted(name)} is a long code that Excel has cut short. Export it again, as text."
        )
        return f"{body.place(row, column)}: {cause}"

    suspects = names.holding(("#", "err:", "e+"))
    if len(suspects):
        faulty = names.column.where(lambda name: is_error(name) or _SHORTENED.fullmatch(name))
        reading.complain_of(np.flatnonzero(faulty & kept), fault)
    if twins := names.near_twins():
        reading.note(
            f"{quoted(twins[0])} and {quoted(twins[1])} are kept apart. If they are one, spell "
            "them alike.",
            warning=True,
        )
    cells = body.column(column)
    if {datetime.date, datetime.datetime} & set(map(type, cells.distinct)):
        for row in np.flatnonzero(cells.where(lambda cell: isinstance(cell, datetime.date)) & kept)[
            :1
        ]:
            reading.note(
                f"the name in {body.place(row, column)} is a date. If Excel made it of a code "
                "such as 1-2, format the column as text and type it again.",
                warning=True,
            )
