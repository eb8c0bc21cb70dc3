"""The later weeks' cost for every row, from a few solved tables that the rows share."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.decision.interpolation import interpolate
from slcp_xl.core.adaptive.decision.programme import (
    Solution,
    Terms,
    TypicalSeason,
    place_of_exposure,
)
from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.problem import Problem

_MOST_KINDS = 32  # with more, costs and sizes are rounded more coarsely
_OCTAVES_OFF_USUAL = 0.5
_OCTAVES = (0.125, 0.25, 0.5, 1.0, 2.0, 4.0)  # the roundings to try


@dataclass(frozen=True)
class Later:
    """One week's view of the weeks after it, for some rows. Costs are in units of the margin."""

    tables: Floats  # cost and units, by exposure and size, the kinds side by side
    column: Floats
    most_exposure: Floats
    excess: float

    def cost(self, exposure: Floats) -> Floats:
        cost = self._read(0, exposure)
        return cost + np.clip(exposure - cost, 0, self.excess * cost)

    def units(self, exposure: Floats) -> Floats:
        return self._read(1, exposure)

    def __getitem__(self, rows: Ints) -> Self:
        return replace(self, column=self.column[rows], most_exposure=self.most_exposure[rows])

    def _read(self, table: int, exposure: Floats) -> Floats:
        place = place_of_exposure(exposure / self.most_exposure)
        return self.most_exposure * interpolate(self.tables[table], place, self.column)


class Future:
    """Rows alike in limits, and in costs as multiples of the margin, share a table."""

    def __init__(self, problem: Problem, season: TypicalSeason, shipping: Floats) -> None:
        self._season = season
        costs, sizes, calendar = problem.costs, problem.sizes, problem.calendar
        # A late start matters to later weeks only through the weeks in which it puts the reviews.
        first_review = calendar.first_dispatch % calendar.review_interval
        start = np.where(first_review > 0, first_review + calendar.lead_time, 0)
        last_dispatch = np.minimum(calendar.last_dispatch, problem.weeks)
        exact = [
            sizes.service_level,
            calendar.lead_time,
            calendar.review_interval,
            start,
            last_dispatch,
        ]
        usual = [ratio(each, costs.understock) for each in (costs.overstock, shipping)]
        self._usual_overstock = usual[0]
        for octaves in _OCTAVES:
            self._octaves = octaves
            limits = [self._rounded(sizes.smallest), self._rounded(sizes.capacity), *exact]
            if len(_distinct([*map(self._rounded, usual), *limits])[0]) <= _MOST_KINDS:
                break
        self._limits, self._kind = _distinct(limits)

    def after(
        self,
        week: int,
        rows: Ints,
        overstock: Floats,
        shipping: Floats,
        size: Floats,
        exposure: Floats,
    ) -> Later:
        """`size` is the demand to come, and `exposure` is that with no stock."""
        # Prices of stock and markdowns would each call for a table of their own.
        octaves = _OCTAVES_OFF_USUAL * ~np.isclose(overstock, self._usual_overstock[rows])
        costs = self._rounded(overstock, octaves), self._rounded(shipping, 2 * octaves)
        keys, place = _distinct([*costs, self._kind[rows]])
        parts = [self._solution(*key).after(week) for key in keys.tolist()]
        tables = np.ascontiguousarray(np.concatenate(parts, axis=2))
        typical = self._season.weeks[week]
        column = place * len(typical.size) + typical.place_of_size(np.maximum(size, 1e-9))
        return Later(tables, column, np.maximum(exposure, 1e-9), self._season.excess)

    def _solution(self, overstock: float, shipping: float, kind: float) -> Solution:
        smallest, capacity, service_level, *timing = self._limits[int(kind)].tolist()
        return self._season.solved(
            Terms(overstock, shipping, smallest, capacity, service_level, tuple(timing))
        )

    def _rounded(self, values: Floats, least_octaves: Floats | float = 0.0) -> Floats:
        octaves = np.maximum(self._octaves, least_octaves)
        with np.errstate(divide="ignore"):  # zero stays zero
            return np.asarray(np.exp2(np.round(np.log2(values) / octaves) * octaves))


def _distinct(columns: list[Floats | Ints]) -> tuple[Floats, Ints]:
    """The distinct lines that the columns make, and which one each row has."""
    line, firsts = np.zeros(len(columns[0]), np.int64), np.zeros(1, np.int64)
    for column in columns:
        if column.min() < column.max():
            values, code = np.unique(column, return_inverse=True)
            _, firsts, line = np.unique(
                line * len(values) + code, return_index=True, return_inverse=True
            )
    return np.column_stack([column[firsts] for column in columns]).astype(float), line
