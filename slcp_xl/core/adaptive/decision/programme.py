"""The dynamic programme: what the later weeks will cost, given the stock held after this one.

Costs are in units of the margin CF, and are booked when they become unavoidable. A shipment pays
A0 and for whichever of its units the rest of the season will not sell. A week pays for the
shortage until the next shipment can arrive. What is left, the later weeks' cost, is kept as a
function of the *exposure*: the further shortage expected if nothing more were shipped. It can
never exceed that, and so a table solved for typical rows carries over to any real one.
"""

from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import ndtr

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.decision.interpolation import weighted_reader
from slcp_xl.core.adaptive.forecast.belief import FEWEST_ROWS_IN_A_BLOCK, Belief
from slcp_xl.core.adaptive.forecast.level import Level
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.adaptive.forecast.weeks import Forecast
from slcp_xl.core.arrays import Floats, ratio
from slcp_xl.core.limits import Calendar

_LOG_SIZES = np.linspace(0, 21, FEWEST_ROWS_IN_A_BLOCK)  # from one unit a season to a billion
_STOCK_STEP = 1 / 78  # of stock / (stock + expected demand), so the grid is finest where it counts
_STOCKS = 1 / (1 - _STOCK_STEP * np.arange(72)[:, None]) - 1
_EXPOSURE_STEPS = 64
_EXPOSURES = np.sin(np.linspace(0, np.pi / 2, _EXPOSURE_STEPS + 1)) ** 2  # finest at the ends
_SCORES = np.linspace(-3, 3, 13)[:, None]
_CHANCES = np.exp(-(_SCORES[:, 0] ** 2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@dataclass(frozen=True)
class Terms:
    """The costs and limits under which one table is solved."""

    overstock: float  # CE / CF
    shipping: float  # A0 / CF
    smallest: float
    capacity: float
    service_level: float
    timing: tuple[float, ...]  # the fields of a Calendar


class TypicalWeek:
    """One week of the typical rows: their demand, and how it moves the forecast of the rest.

    Tables are by stock and size, and stock is a multiple of the demand expected from now on.
    """

    def __init__(self, forecast: Forecast) -> None:
        self._forecast = forecast
        self.size = np.maximum.accumulate(np.maximum(forecast.rest.mean, 1e-6))
        self.stock = _STOCKS * self.size
        self.demand_within = cache(forecast.until)
        self.shortage_within = cache(self._shortage_within)
        self.unmet = forecast.rest.expected_shortage(self.stock)
        self.unsold = self.stock - forecast.rest.mean + self.unmet

    def place_of_size(self, size: Floats) -> Floats:
        return np.interp(np.log(size), np.log(self.size), np.arange(len(self.size)))

    def step_to(self, following: "TypicalWeek") -> csr_array:
        """Turns a table of `following`'s, for each unit of size, into its mean as seen from now."""
        demand = self.demand_within(1)
        later = np.maximum(self.size - demand.mean, 1e-3 * self.size)
        growth = np.exp(np.clip(self._forecast.news, -1, 2) * _SCORES)
        size = (later * growth / (_CHANCES @ growth))[:, None]
        left = np.maximum(self.stock - demand.quantile(ndtr(_SCORES))[:, None], 0.0)
        by_score = _place_of_stock(left, size), following.place_of_size(size), size
        stock, place, size = (np.moveaxis(each, 0, -1) for each in by_score)
        return weighted_reader(self.stock.shape, stock, place, size * _CHANCES)

    def _shortage_within(self, weeks: int) -> Floats:
        return self.demand_within(weeks).expected_shortage(self.stock)


class TypicalSeason:
    """The model that is `solved`: rows of every size, each selling as it is expected to."""

    def __init__(self, model: Model) -> None:
        count = len(_LOG_SIZES)
        own, shared = (np.full(count, np.median(v)) for v in (model.level.own, model.level.shared))
        level = Level(_LOG_SIZES, own, shared, np.zeros(count))
        typical = replace(model, level=level, habit=None, knows_noise=True)
        belief = Belief(typical, np.arange(count), np.zeros(count, np.int64))
        self.weeks: list[TypicalWeek] = []
        for _ in model.shape.curve:
            ((_, forecast),) = belief.forecasts()
            self.weeks.append(TypicalWeek(forecast))
            belief.learn(self.weeks[-1].demand_within(1).quantile(0.5), np.zeros(count, bool))
        self.steps = [now.step_to(then) for now, then in pairwise(self.weeks)]
        self.excess = float(np.interp(model.unsteadiness, (0, 1), priors.LATER_EXCESS))
        self.solved = cache(partial(Solution, self))


class Solution:
    """Worked back from the season's end, only as far as it is asked about."""

    def __init__(self, season: TypicalSeason, terms: Terms) -> None:
        self._weeks, self._steps, self._terms = season.weeks, season.steps, terms
        self._calendar = Calendar(*np.array(terms.timing, np.int64)[:, None])
        self._by_stock = [np.zeros((2, *season.weeks[-1].stock.shape))]  # the last week's first
        self._tables: dict[int, Floats] = {}

    def after(self, index: int) -> Floats:
        """The later weeks' cost and the units that they ship, by those two, exposure and size.

        Both, like the exposure, are shares of the exposure with no stock: see `place_of_exposure`.
        """
        if index not in self._tables:
            for earlier in reversed(range(index, len(self._weeks) - len(self._by_stock))):
                self._by_stock.append(self._step_back(earlier, self._by_stock[-1]))
            later = self._by_stock[len(self._weeks) - 1 - index]
            self._tables[index] = _by_exposure(later, self._exposure(index)).astype(np.float32)
        return self._tables[index]

    def _step_back(self, index: int, later: Floats) -> Floats:
        """From what comes after the next week to what comes after this one."""
        terms, then, week = self._terms, index + 1, self._weeks[index + 1]
        if self._calendar.may_ship(then, len(self._weeks))[0]:
            shortage, must_hold = week.shortage_within(self._cover(then)), np.zeros(1)
            if lead_time := int(self._calendar.lead_time[0]):  # earlier weeks have paid for these
                shortage = np.maximum(shortage - week.shortage_within(lead_time), 0.0)
            if terms.service_level:
                must_hold = week.demand_within(self._cover(then)).quantile(terms.service_level)
            later = _with_best_shipment(week, terms, must_hold, shortage + later[0], later[1])
        cost, units = (
            (self._steps[index] @ table.ravel()).reshape(table.shape) for table in later / week.size
        )
        if not terms.service_level:  # which may force shipments that do not pay
            cost = np.minimum(cost, self._exposure(index))
        return np.array([cost, units], np.float32)

    def _cover(self, index: int) -> int:
        return int(self._calendar.cover_end(index, len(self._weeks))[0]) - index

    def _exposure(self, index: int) -> Floats:
        week = self._weeks[index]
        return np.maximum(week.unmet - week.shortage_within(self._cover(index)), 0.0)


def place_of_exposure(share: Floats) -> Floats:
    return np.asarray(np.arcsin(np.sqrt(np.clip(share, 0, 1))) * (2 * _EXPOSURE_STEPS / np.pi))


def _with_best_shipment(
    week: TypicalWeek, terms: Terms, must_hold: Floats, cost: Floats, units: Floats
) -> Floats:
    """Cost and units shipped by stock before shipping, from those by stock after it."""
    booked = terms.overstock * week.unsold
    sizes, places = np.arange(len(week.size)), np.arange(len(_STOCKS))[:, None]
    fits = week.stock <= terms.capacity
    is_too_little = week.stock < np.minimum(must_hold, (week.stock * fits).max(axis=0))
    reached = np.where(fits & ~is_too_little, cost + booked, np.inf)
    cheapest = _least_from_here_up(reached)
    best_place = _least_from_here_up(np.where(reached == cheapest, places, len(places)))
    least = np.ceil(_place_of_stock(week.stock + terms.smallest, week.size) - 0.5)
    target = best_place[np.minimum(least, len(places) - 1).astype(np.int64), sizes]
    shipping = terms.shipping + reached[target, sizes] - booked
    shipped = week.stock[target, sizes] - week.stock + units[target, sizes]
    ships = (shipping < np.where(is_too_little, np.inf, cost)) & (target > places)
    return np.where(ships, np.stack([shipping, shipped]), np.stack([cost, units]))


def _by_exposure(values: Floats, exposure: Floats) -> Floats:
    """From tables by stock to tables by exposure. With no exposure, nothing is left to do."""
    shares = ratio(np.minimum.accumulate(exposure), exposure[0])[::-1]
    values = ratio(values, exposure[0])[:, ::-1]
    # One call serves every size, with each moved to a stretch of the axis of its own.
    apart = 2.0 * np.arange(exposure.shape[1])
    known, *tables = (np.vstack([0 * apart, each]).T for each in (shares, *values))
    known, wanted = (known + apart[:, None]).ravel(), _EXPOSURES + apart[:, None]
    return np.stack([np.interp(wanted, known, table.ravel()).T for table in tables])


def _least_from_here_up(values: NDArray[Any]) -> NDArray[Any]:
    return np.minimum.accumulate(values[::-1])[::-1]


def _place_of_stock(stock: Floats, size: Floats) -> Floats:
    return stock / (stock + size) / _STOCK_STEP
