"""The dynamic programme: what the later weeks will cost, given the stock held after this one.

Costs are in units of the margin CF, and are booked when they become unavoidable. A shipment pays
A0 and for whichever of its units the rest of the season will not sell. A week pays for the
shortage until the next shipment can arrive. What is left, the later weeks' cost, is kept as a
function of the *exposure*: the further shortage expected if nothing more were shipped. It can
never exceed that, and so a table solved for typical rows carries over to any real one.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slcp_xl.core.adaptive.belief import FEWEST_ROWS_IN_A_BLOCK, Belief
from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.forecast import Forecast
from slcp_xl.core.adaptive.interpolation import interpolate
from slcp_xl.core.adaptive.level import Level
from slcp_xl.core.adaptive.model import Model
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
    calendar: Calendar  # of one row


class TypicalWeek:
    """One week of the typical rows: their demand, and how it moves the forecast of the rest.

    Tables are by stock and size, and stock is a multiple of the demand expected from now on.
    """

    def __init__(self, forecast: Forecast) -> None:
        self._forecast = forecast
        self.size = np.maximum.accumulate(np.maximum(forecast.rest.mean, 1e-6))
        self.stock = _STOCKS * self.size
        self.shortage_within = cache(self._shortage_within)
        self.unmet = forecast.rest.expected_shortage(self.stock)
        self.unsold = self.stock - forecast.rest.mean + self.unmet

    def place_of_size(self, size: Floats) -> Floats:
        return np.interp(np.log(size), np.log(self.size), np.arange(len(self.size)))

    def step_to(self, following: "TypicalWeek") -> tuple[Floats, Floats, Floats]:
        """For each score of this week's demand: the places of next week's stock and size in
        `following`'s tables, and that size."""
        forecast, this_week = self._forecast, self._forecast.weeks_before(1)
        demand, rest = forecast.this_week, forecast.rest
        later = np.maximum(self.size - demand.mean, 1e-3 * self.size)
        # What a score adds to the whole rest, less what it adds to this week, is news of later.
        news = forecast.correlation_with_rest(this_week) * _slope(rest) - _slope(demand)
        growth = np.exp(np.clip(news / later, -1, 2) * _SCORES)
        size = (later * growth / (_CHANCES @ growth))[:, None]
        left = np.maximum(self.stock - demand.at_score(_SCORES)[:, None], 0.0)
        return _place_of_stock(left, size), following.place_of_size(size), size

    def _shortage_within(self, weeks: int) -> Floats:
        return self._forecast.over(self._forecast.weeks_before(weeks)).expected_shortage(self.stock)


class TypicalSeason:
    """The model that `solve` works on: rows of every size, each selling as it is expected to."""

    def __init__(self, model: Model) -> None:
        count = len(_LOG_SIZES)
        own, shared = (np.full(count, np.median(v)) for v in (model.level.own, model.level.shared))
        typical = Model(Level(_LOG_SIZES, own, shared), model.shape)
        belief = Belief(typical, np.arange(count), np.zeros(count, np.int64), recalibrate=False)
        self.weeks: list[TypicalWeek] = []
        for _ in model.shape.curve:
            ((_, forecast),) = belief.forecasts()
            self.weeks.append(TypicalWeek(forecast))
            belief.learn(forecast.this_week.at_score(0), np.zeros(count, bool))
        self.steps = [now.step_to(then) for now, then in pairwise(self.weeks)]


def solve(season: TypicalSeason, terms: Terms) -> Floats:
    """The later weeks' cost and the units that they ship, by week, those two, exposure and size.

    Both, like the exposure, are shares of the exposure with no stock: see `place_of_exposure`.
    """
    weeks, calendar, tables = len(season.weeks), terms.calendar, []
    later = np.zeros((2, *season.weeks[-1].stock.shape))
    for index in reversed(range(weeks)):
        week = season.weeks[index]
        shortage = week.shortage_within(int(calendar.cover_end(index, weeks)[0]) - index)
        exposure = np.maximum(week.unmet - shortage, 0.0)
        later[0] = np.minimum(later[0], exposure)
        tables.append(_by_exposure(later, exposure))
        if index == 0:
            break
        if calendar.may_ship(index, weeks)[0]:
            if lead_time := int(calendar.lead_time[0]):  # earlier weeks have paid for these
                shortage = np.maximum(shortage - week.shortage_within(lead_time), 0.0)
            later = _with_best_shipment(week, terms, shortage + later[0], later[1])
        stock, size, units = season.steps[index - 1]
        later = np.tensordot(interpolate(later / week.size, stock, size) * units, _CHANCES, (1, 0))
    return np.array(tables[::-1])


def place_of_exposure(share: Floats) -> Floats:
    return np.asarray(np.arcsin(np.sqrt(np.clip(share, 0, 1))) * (2 * _EXPOSURE_STEPS / np.pi))


def _with_best_shipment(week: TypicalWeek, terms: Terms, cost: Floats, units: Floats) -> Floats:
    """Cost and units shipped by stock before shipping, from those by stock after it."""
    booked = terms.overstock * week.unsold
    sizes, places = np.arange(len(week.size)), np.arange(len(_STOCKS))[:, None]
    reached = np.where(week.stock <= terms.capacity, cost + booked, np.inf)
    cheapest = _least_from_here_up(reached)
    best_place = _least_from_here_up(np.where(reached == cheapest, places, len(places)))
    least = np.ceil(_place_of_stock(week.stock + terms.smallest, week.size) - 0.5)
    target = best_place[np.minimum(least, len(places) - 1).astype(np.int64), sizes]
    shipping = terms.shipping + reached[target, sizes] - booked
    shipped = week.stock[target, sizes] - week.stock + units[target, sizes]
    ships = (shipping < cost) & (target > places)
    return np.where(ships, np.stack([shipping, shipped]), np.stack([cost, units]))


def _by_exposure(values: Floats, exposure: Floats) -> Floats:
    """From tables by stock to tables by exposure. With no exposure, nothing is left to do."""
    shares = ratio(np.minimum.accumulate(exposure), exposure[0])[::-1]
    values = ratio(values, exposure[0])[:, ::-1]
    # One call serves every size, with each moved to a stretch of the axis of its own.
    apart = 2.0 * np.arange(exposure.shape[1])
    ends = ((0, 0), (1, 0), (0, 0))
    known = (np.pad(shares, ends[1:]) + apart).ravel(order="F")
    wanted = _EXPOSURES[:, None] + apart
    return np.stack([np.interp(wanted, known, v.ravel(order="F")) for v in np.pad(values, ends)])


def _least_from_here_up(values: NDArray[Any]) -> NDArray[Any]:
    return np.minimum.accumulate(values[::-1])[::-1]


def _place_of_stock(stock: Floats, size: Floats) -> Floats:
    return stock / (stock + size) / _STOCK_STEP


def _slope(demand: ShiftedLognormal) -> Floats:
    """Units for each unit of score, on average."""
    return demand.spread * demand.unshifted_mean
