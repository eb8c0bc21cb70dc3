"""This week's shipment of least expected cost, row by row."""

from dataclasses import dataclass
from functools import cached_property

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
    before_clearance: Counts
    margin_now: Floats
    margin_later: Floats
    margin_in_clearance: Floats
    overstock: Floats
    collapse: Floats  # the chance that only some part of the expected demand comes
    surges: Surges
    shipping: Floats
    sizes: Sizes
    for_service: Floats  # the least shipment that meets the service level
    may_ship: Bools
    may_ride: Bools  # whether a truck that goes anyway is a reason to ship early

    @cached_property
    def clearance_counts(self) -> Floats:
        """A later sale in the clearance, as a part of one before it."""
        return ratio(self.margin_in_clearance, self.margin_later.clip(min=0)).clip(0, 1)

    @cached_property
    def size(self) -> Floats:
        """The demand to come, counted so."""
        early = np.maximum(self.before_clearance.mean, self.cover.mean)
        return early + self.clearance_counts * (self.rest.mean - early)

    def to_follow(self, stock: Floats, later: Later) -> Floats:
        """The units that later weeks would ship."""
        *_, early, late = self._shortages(stock)
        return later.units(early + self.clearance_counts * late) * (self.margin_later > 0)

    def cost(self, stock: Floats, later: Later) -> Floats:
        """The expected cost to the season's end of holding `stock` now, before A0."""
        unmet, lost_now, early, late = self._shortages(stock)
        unsold = stock - self.rest.mean + unmet
        unsold += (
            self.collapse * np.minimum(stock, self.rest.mean) ** 2 / (2 * self.rest.mean + 1e-9)
        )
        lost_now += self.margin_now * self.surges.expected_shortage(stock)
        # Below cost, a later sale is no loss to miss, but it does clear a unit.
        exposure = early + self.clearance_counts * late
        afterwards = np.where(self.margin_later > 0, later.cost(exposure), early)
        lost_later = self.margin_later * afterwards + self.margin_in_clearance.clip(max=0) * late
        return np.asarray(lost_now + self.overstock * unsold + lost_later)

    def _shortages(self, stock: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """With no more stock: all the units short, and the margin lost in the weeks covered; then
        the units short in later weeks, before the clearance and in it."""
        soon, unmet = self.cover.expected_shortage(stock), self.rest.expected_shortage(stock)
        if not (self.before_clearance.mean < self.rest.mean).any():
            return unmet, self.margin_now * soon, np.maximum(unmet - soon, 0.0), 0 * unmet
        before = np.where(
            self.before_clearance.mean < self.rest.mean,
            self.before_clearance.expected_shortage(stock),
            np.maximum(unmet, soon),
        )
        marked_down = np.maximum(soon - before, 0.0) * (
            self.before_clearance.mean < self.cover.mean
        )
        lost_now = self.margin_now * (soon - marked_down) + self.margin_in_clearance * marked_down
        late = np.maximum(unmet - np.maximum(before, soon), 0.0)
        return unmet, lost_now, np.maximum(before - soon, 0.0), late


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
