"""The later weeks' cost for every row, from a few solved tables that the rows share."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.interpolation import interpolate
from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.programme import Terms, TypicalSeason, place_of_exposure, solve
from slcp_xl.core.adaptive.warehouse import PRICES, dearest_margin
from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.limits import Calendar
from slcp_xl.core.problem import Problem

_MOST_KINDS = 32  # with more, costs and sizes are rounded more coarsely
_OCTAVES = (0.125, 0.5, 1.0, 2.0, 4.0)  # the roundings to try


@dataclass(frozen=True)
class Later:
    """One week's view of the weeks after it, for some rows. Costs are in units of the margin."""

    tables: Floats  # cost and units, by exposure and size, the kinds side by side
    column: Floats
    most_exposure: Floats

    def cost(self, exposure: Floats) -> Floats:
        return np.minimum(self._read(0, exposure), exposure)

    def units(self, exposure: Floats) -> Floats:
        return self._read(1, exposure)

    def __getitem__(self, rows: Ints) -> Self:
        return replace(self, column=self.column[rows], most_exposure=self.most_exposure[rows])

    def _read(self, table: int, exposure: Floats) -> Floats:
        place = place_of_exposure(exposure / self.most_exposure)
        return self.most_exposure * interpolate(self.tables[table], place, self.column)


class Future:
    """Rows of one kind, alike in costs and limits, share a table at each price of stock."""

    def __init__(self, problem: Problem, model: Model) -> None:
        self._season = TypicalSeason(model)
        self._kinds, self._kind = _kinds(problem)
        self._tables: dict[int, Floats] = {}

    def after(self, week: int, rows: Ints, price: Ints, size: Floats, exposure: Floats) -> Later:
        """`price` indexes PRICES, `size` is the demand to come, `exposure` is with no stock."""
        codes, place = np.unique(self._kind[rows] * len(PRICES) + price, return_inverse=True)
        tables = np.concatenate([self._table(code)[week] for code in codes.tolist()], axis=2)
        typical = self._season.weeks[week]
        column = place * len(typical.size) + typical.place_of_size(np.maximum(size, 1e-9))
        return Later(tables, column, np.maximum(exposure, 1e-9))

    def _table(self, code: int) -> Floats:
        if code not in self._tables:
            kind, price = divmod(code, len(PRICES))
            overstock, shipping, dearest, smallest, capacity = self._kinds[kind, :5]
            charge = PRICES[price] * dearest
            margin = max(1 - charge, 1e-3)
            calendar = Calendar(*self._kinds[kind, 5:, None].astype(np.int64))
            costs = (overstock + charge) / margin, shipping / margin
            table = solve(self._season, Terms(*costs, smallest, capacity, calendar))
            self._tables[code] = table.astype(np.float32)
        return self._tables[code]


def _kinds(problem: Problem) -> tuple[Floats, Ints]:
    """The distinct kinds, a line each, and every row's kind."""
    costs, sizes, calendar = problem.costs, problem.sizes, problem.calendar
    amounts = (costs.overstock, costs.shipping, dearest_margin(problem))
    measures = [
        *(ratio(each, costs.understock) for each in amounts),
        sizes.smallest,
        sizes.capacity,
    ]
    # A late start matters to later weeks only through the weeks in which it puts the reviews.
    first_review = calendar.first_dispatch % calendar.review_interval
    start = np.where(first_review > 0, first_review + calendar.lead_time, 0)
    last_dispatch = np.minimum(calendar.last_dispatch, problem.weeks)
    timing = [calendar.lead_time, calendar.review_interval, start, last_dispatch]
    for octaves in _OCTAVES:
        columns = [*(_rounded(measure, octaves) for measure in measures), *timing]
        kind = np.zeros(problem.rows, dtype=np.int64)
        for column in columns:
            values, code = np.unique(column, return_inverse=True)
            _, firsts, kind = np.unique(
                kind * len(values) + code, return_index=True, return_inverse=True
            )
        if len(firsts) <= _MOST_KINDS:
            break
    return np.column_stack([column[firsts] for column in columns]), kind


def _rounded(values: Floats, octaves: float) -> Floats:
    with np.errstate(divide="ignore"):  # zero stays zero
        return np.asarray(np.exp2(np.round(np.log2(values) / octaves) * octaves))
