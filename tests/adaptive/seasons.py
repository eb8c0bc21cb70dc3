"""Made-up seasons, each with a history of other products from the same process."""

from dataclasses import dataclass, replace

import numpy as np

from tests import support


@dataclass(frozen=True)
class Family:
    """Unlike the policy's model, curves here are bells or decays, and they shift bodily in time."""

    weeks: int = 12
    units: float = 300  # for a middling row, in a season
    peaks_first: bool = False
    products: int = 6
    retailers: int = 15
    noise: float = 0.08
    drift: float = 0.1
    lump: int = 1
    growth: float = 1.0  # of the planned season over the history
    product_spread: float = 0.7  # the standard deviation of log volume
    stops_dead: bool = False  # whether some products are withdrawn early

    def draw(self, seed=0):
        """The history and the season to plan, each by product, retailer and week."""
        random, week = np.random.default_rng(seed), np.arange(self.weeks)
        rows = (2 * self.products, self.retailers, 1)
        products = (2 * self.products, 1, 1)
        if self.peaks_first:
            curve = -week * random.uniform(0.25, 0.8, products)
        else:
            peak = self.weeks * (random.normal(0.4, 0.07, products) + random.normal(0, 0.03, rows))
            width = self.weeks * random.uniform(0.15, 0.25, products)
            curve = -0.5 * ((week - peak) / width) ** 2
        for shape in (products, rows):
            curve = curve + random.normal(0, self.drift, (*shape[:2], self.weeks)).cumsum(axis=2)
        share = np.exp(curve + random.normal(0, 0.1, (*products[:2], self.weeks)))
        size = random.normal(0, self.product_spread, products) + random.normal(
            0, 0.7, (self.retailers, 1)
        )
        size = self.units * np.exp(size + random.normal(0, 0.3, rows))
        size[self.products :] *= self.growth
        rate = size * share / share.sum(axis=2, keepdims=True)
        rate *= random.gamma(1 / self.noise, self.noise, rate.shape)
        units = self.lump * random.poisson(rate / self.lump).astype(float)
        if self.stops_dead:
            units *= week < random.integers(self.weeks // 3, 2 * self.weeks, products)
        return np.split(units, 2)

    def season(self, seed=0, **settings):
        past, planned = self.draw(seed)
        history = support.table("History", past.reshape(-1, self.weeks), *self._names("old"))
        retailers, products = self._names("new")
        arguments = {"history": history, "retailers": retailers, "products": products}
        return planned_from_history(planned.reshape(-1, self.weeks), **(arguments | settings))

    def season_without_history(self, seed=0, **settings):
        corners = guessed_triangle(self.draw(seed)[1].sum(axis=2).ravel(), seed)
        return self.season(seed, history=None, **(corners | settings))

    def but(self, **changes):
        return replace(self, **changes)

    def _names(self, era):
        pairs = [(r, p) for p in range(self.products) for r in range(self.retailers)]
        return [f"store {r}" for r, _ in pairs], [f"{era} {p}" for _, p in pairs]


def planned_from_history(units, **settings):
    """At the paper's costs, with no a, b, c, and with policies seeing only what was sold."""
    unstated = {"low": None, "likely": None, "high": None, "observe": "sales"}
    return support.season(units, **(unstated | settings))


def guessed_triangle(totals, seed):
    """A planner's a, b, c for each row, about 30% off."""
    guess = np.maximum(totals, 2) * np.random.default_rng(seed).lognormal(0, 0.3, len(totals))
    return {"low": 0.4 * guess, "likely": 0.85 * guess, "high": 1.8 * guess}
