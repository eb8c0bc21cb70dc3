"""This week's shipment of least expected cost, row by row."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.future import Later
from slcp_xl.core.arrays import Bools, ByRow, Floats
from slcp_xl.core.limits import Sizes

_TRIALS = np.linspace(0, 1, 9)[:, None]
_ROUNDS = 4  # each narrows the search to a quarter
_SUREST = 0.9999  # where unsold units cost nothing, stock still has to stop somewhere
_NEGLIGIBLE = 1e-3  # units of shortage


@dataclass(frozen=True)
class Situation(ByRow):
    """Costs are in units of the margin. Demand is what this week's stock could go to."""

    position: Floats
    cover: ShiftedLognormal
    rest: ShiftedLognormal
    overstock: Floats
    shipping: Floats
    sizes: Sizes
    may_ship: Bools

    def exposure(self, stock: Floats) -> Floats:
        return np.maximum(
            self.rest.expected_shortage(stock) - self.cover.expected_shortage(stock), 0
        )

    def cost(self, stock: Floats, later: Later) -> Floats:
        """The expected cost to the season's end of holding `stock` now, before A0."""
        shortage, unmet = self.cover.expected_shortage(stock), self.rest.expected_shortage(stock)
        unsold = stock - self.rest.mean + unmet
        return shortage + self.overstock * unsold + later.cost(np.maximum(unmet - shortage, 0.0))


def best_shipment(situation: Situation, later: Later) -> Floats:
    """An allowed quantity, which may be none."""
    position, sizes = situation.position, situation.sizes
    # The best stock lies between the newsvendor's for the cover and that for the whole rest.
    chance = np.minimum(1 / (1 + situation.overstock), _SUREST)
    bounds = np.sort([situation.cover.quantile(chance), situation.rest.quantile(chance)], axis=0)
    room = sizes.round_down(sizes.capacity - position)
    # With no risk before the next shipment can arrive, waiting costs nothing and teaches something.
    is_at_risk = situation.cover.expected_shortage(position) > _NEGLIGIBLE
    rows = np.flatnonzero(situation.may_ship & is_at_risk & (bounds[1] > position) & (room > 0))
    least = np.clip(sizes.round_down(bounds[0] - position), sizes.smallest, room)
    most = np.minimum(sizes.round_up(bounds[1] - position), room)
    quantity = np.zeros_like(position)
    quantity[rows] = _search(situation[rows], later[rows], least[rows], most[rows])
    return quantity


def _search(situation: Situation, later: Later, least: Floats, most: Floats) -> Floats:
    position, pack, rows = situation.position, situation.sizes.pack, np.arange(len(least))
    for _ in range(_ROUNDS):
        stocks = (position + least) * ((position + most) / (position + least)) ** _TRIALS
        trials = np.round((stocks - position) / pack) * pack
        costs = situation.cost(position + trials, later)
        best = trials[costs.argmin(axis=0), rows]
        least = np.where(trials < best, trials, trials[0]).max(axis=0)
        most = np.where(trials > best, trials, trials[-1]).min(axis=0)
    pays = costs.min(axis=0) + situation.shipping < situation.cost(position, later)
    return np.asarray(best * pays)
