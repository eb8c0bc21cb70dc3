"""This week's shipment of least expected cost, row by row."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.adaptive.decision.future import Later
from slcp_xl.core.adaptive.decision.surges import Surges
from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.arrays import Bools, ByRow, Floats, ratio
from slcp_xl.core.limits import Sizes

_TRIALS = np.linspace(0, 1, 7)[:, None]
_ROUNDS = 4  # each narrows the search to a third
_SUREST = 0.9999  # where unsold units cost nothing, stock still has to stop somewhere
_NEGLIGIBLE = 1e-3  # units of shortage


@dataclass(frozen=True)
class Situation(ByRow):
    """Demand is what this week's stock could go to."""

    position: Floats
    cover: Counts
    rest: Counts
    margin_now: Floats
    margin_later: Floats
    overstock: Floats
    collapse: Floats  # the chance that only some part of the expected demand comes
    surges: Surges
    shipping: Floats
    sizes: Sizes
    for_service: Floats  # the least shipment that meets the service level
    may_ship: Bools
    may_ride: Bools  # whether a truck that goes anyway is a reason to ship early

    def exposure(self, stock: Floats) -> Floats:
        return np.maximum(
            self.rest.expected_shortage(stock) - self.cover.expected_shortage(stock), 0
        )

    def cost(self, stock: Floats, later: Later) -> Floats:
        """The expected cost to the season's end of holding `stock` now, before A0."""
        shortage, unmet = self.cover.expected_shortage(stock), self.rest.expected_shortage(stock)
        unsold, exposure = stock - self.rest.mean + unmet, np.maximum(unmet - shortage, 0.0)
        unsold += (
            self.collapse * np.minimum(stock, self.rest.mean) ** 2 / (2 * self.rest.mean + 1e-9)
        )
        shortage += self.surges.expected_shortage(stock)
        # Below cost, a later sale is no loss to miss, but it does clear a unit.
        afterwards = np.where(self.margin_later > 0, later.cost(exposure), exposure)
        return self.margin_now * shortage + self.overstock * unsold + self.margin_later * afterwards


def best_shipment(situation: Situation, later: Later) -> tuple[Floats, Floats]:
    """An allowed quantity, which may be none, and what it saves after A0."""
    position, sizes = situation.position, situation.sizes
    # The best stock lies between the newsvendor's for the cover and that for the whole rest.
    margins = np.sort([situation.margin_now, situation.margin_later], axis=0).clip(0)
    low, high = np.minimum(ratio(margins, margins + situation.overstock), _SUREST)
    bounds = np.sort([situation.cover.quantile(low), situation.rest.quantile(high)], axis=0)
    room = sizes.round_down(sizes.capacity - position)
    # With no risk before the next shipment can arrive, waiting costs nothing and teaches something.
    risk = sum(each.expected_shortage(position) for each in (situation.cover, situation.surges))
    is_wanted = ((risk > _NEGLIGIBLE) | situation.may_ride) & (bounds[1] > position) & (high > 0)
    must = situation.for_service > 0
    rows = np.flatnonzero(situation.may_ship & (is_wanted | must) & (room > 0))
    least = np.maximum(
        sizes.round_down(bounds[0] - position), sizes.round_up(situation.for_service)
    )
    least = np.clip(least, sizes.smallest, room)
    most = np.clip(sizes.round_up(bounds[1] - position), least, room)
    quantity, saving = np.zeros((2, len(position)))
    quantity[rows], saving[rows] = _search(situation[rows], later[rows], least[rows], most[rows])
    saving[must & (quantity > 0)] = np.inf
    return quantity * (saving > 0), np.maximum(saving, 0.0)


def _search(
    situation: Situation, later: Later, least: Floats, most: Floats
) -> tuple[Floats, Floats]:
    position, pack, rows = situation.position, situation.sizes.pack, np.arange(len(least))
    for _ in range(_ROUNDS):
        stocks = (position + least) * ((position + most) / (position + least)) ** _TRIALS
        trials = np.round((stocks - position) / pack) * pack
        costs = situation.cost(position + trials, later)
        best = trials[costs.argmin(axis=0), rows]
        least = np.where(trials < best, trials, trials[0]).max(axis=0)
        most = np.where(trials > best, trials, trials[-1]).min(axis=0)
    return best, situation.cost(position, later) - costs.min(axis=0) - situation.shipping
