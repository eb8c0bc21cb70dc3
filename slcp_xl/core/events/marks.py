"""Where and when events fall."""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints


@dataclass(frozen=True)
class Marks(ByRow):
    """An entry for each event in each row and week that it touches."""

    row: Ints
    week: Ints
    name: Ints
    factor: Floats  # on demand; NaN where it is to be learned

    def within(self, rows: Bools) -> "Marks":
        """For a table of only these `rows`."""
        kept = self[rows[self.row]]
        return replace(kept, row=(rows.cumsum() - 1)[kept.row])

    def with_weeks_after(self, weeks: int, name: int) -> "Marks":
        """With an event of this `name` in each ordinary week after one whose uplift is learned."""
        is_after = np.zeros((self.row.max(initial=0) + 1, weeks + 1), dtype=bool)
        learned, acting = self[np.isnan(self.factor)], self[self.factor != 1]
        is_after[learned.row, learned.week + 1] = True
        is_after[acting.row, acting.week] = False
        row, week = np.nonzero(is_after[:, :weeks])
        return Marks(
            np.append(self.row, row),
            np.append(self.week, week),
            np.append(self.name, np.full(len(row), name)),
            np.append(self.factor, np.full(len(row), np.nan)),
        )

    def product_of(self, factors: Floats, shape: tuple[int, ...]) -> Floats:
        """By row and week. Events that fall together multiply."""
        table = np.ones(shape)
        np.multiply.at(table, (self.row, self.week), factors)
        return table

    def sum_of(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        table = np.zeros(shape)
        np.add.at(table, (self.row, self.week), values)
        return table
