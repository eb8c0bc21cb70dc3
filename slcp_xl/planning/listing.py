"""The Products and Retailers tables, laid beside the rows of the sales."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Floats, floats
from slcp_xl.messages import InputError, Note, some_of
from slcp_xl.planning.names import Roll
from slcp_xl.tables.business import Entry, Number
from slcp_xl.tables.table import SettingColumn


class Listing:
    def __init__(self, entries: Sequence[Entry], roll: Roll) -> None:
        self.roll = roll
        self.entries: dict[int, Entry] = {}  # by place in the roll's names
        self.unused: list[Entry] = []
        for entry in entries:
            if (code := roll.find(entry.name)) is None:
                self.unused.append(entry)
            elif (first := self.entries.setdefault(code, entry)) is not entry:
                raise InputError(
                    f'{entry.name.place}: the {roll.noun} "{entry.name.text}" is already listed in '
                    f"{first.name.place}. Keep one line."
                )

    @cached_property
    def columns(self) -> dict[str, SettingColumn]:
        """Each setting, as if it were a column of the sales."""
        names = {name for entry in self.entries.values() for name in entry.settings}
        return {
            name: self.column({code: e.settings.get(name) for code, e in self.entries.items()})
            for name in sorted(names)
        }

    def column(self, numbers: dict[int, Number | None]) -> SettingColumn:
        cells = [numbers.get(code) for code in range(len(self.roll.names))]
        values: Floats = floats([cell.value if cell else np.nan for cell in cells])

        def place(row: int) -> str:
            code = int(self.roll.codes[row])
            if cell := cells[code]:
                return cell.place
            if code in self.entries:
                return f"the line of {self.entries[code].name.place}"
            return f'{self._sheet}, which has no line for "{self.roll.names[code]}"'

        return SettingColumn(values[self.roll.codes], place)

    def notes(self) -> Iterator[Note]:
        if self.unused:
            name = self.unused[0].name
            text = f"{name.place} is not planned: {self.roll.lacks(name)}"
            if others := [entry.name.place for entry in self.unused[1:]]:
                text += f" The same goes for {some_of(others)}."
            yield Note(f"{text} To plan a new {self.roll.noun}, give it rows there.", warning=True)
        if self.entries and len(self.entries) < len(self.roll.names):
            absent = [name for code, name in enumerate(self.roll.names) if code not in self.entries]
            yield Note(
                f"{self._sheet} has no line for {some_of(absent)}, so the general settings apply."
            )

    @property
    def _sheet(self) -> str:
        return next(iter(self.entries.values())).name.place.rpartition("!")[0] or "The list"


def layered(
    upper: SettingColumn, lower: SettingColumn, is_stricter: np.ufunc | None = None
) -> SettingColumn:
    """`upper`, but `lower` where that is blank or where `lower` is stricter."""
    falls_through = np.isnan(upper.values) & ~np.isnan(lower.values)
    if is_stricter:
        falls_through |= is_stricter(lower.values, upper.values)
    return SettingColumn(
        np.where(falls_through, lower.values, upper.values),
        lambda row: (lower if falls_through[row] else upper).place(row),
    )
