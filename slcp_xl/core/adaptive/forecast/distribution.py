"""The distribution of demand over some weeks, at any volume from a few units to millions."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from slcp_xl.core.arrays import ByRow, Floats, floats

_LEAST_VARIATION = 0.007  # as good as normal, and the shift stays finite
_MOST_LIFT = 1.4  # ordinary weeks put a floor under a tail of luck: up to 2/7 of the mean
_FARTHEST_SCORE = 6.0
_SCORES, _CHANCES = np.polynomial.hermite_e.hermegauss(5)
_CHANCES = _CHANCES / _CHANCES.sum()


@dataclass(frozen=True)
class Counts(ByRow):
    """With chance `sells`, max(exp(location + spread × Z) − shift, 0) for a standard normal Z.

    Otherwise nothing. The shift spans the range from lognormal, where little is known, to
    nearly normal, where only count noise is left. Arguments may have leading axes: the last one is
    the row.
    """

    sells: Floats
    location: Floats
    spread: Floats
    shift: Floats

    @classmethod
    def around(
        cls,
        mean: Floats,
        doubt: Floats,
        lump: Floats,
        swing: Floats,
        lot: float = 1,
        tail: Floats | float = 1,
    ) -> Self:
        """Negative binomial counts of variance m (lot + lump + swing m), at an unknown rate m.

        That has this `mean`, and its log the variance `doubt`. It is as skewed as a gamma, since
        rates fall away more readily than they soar, unless a `tail` multiplies its third moment.
        The chance of no sale is matched, and three moments of the rest.
        """
        rate = mean * np.exp(np.sqrt(doubt) * _SCORES[:, None] - doubt / 2)
        excess = lump + swing * rate + 1e-9
        sells = np.clip(_CHANCES @ -np.expm1(-rate * np.log1p(excess / lot) / excess), 1e-12, 1.0)
        unsure, counting = np.exp(doubt), (lot + lump) / mean
        second = (unsure * (1 + swing) + counting) * sells
        third = (
            tail * unsure * (2 * unsure - 1) * (1 + swing) * (1 + 2 * swing)
            + counting * (lot + 2 * lump) / mean
        )
        third += unsure * (3 * counting + swing * (3 * lot + 4 * lump) / mean)
        variance = np.maximum(second - 1, 1e-6)
        skew = (third * sells**2 - 3 * variance - 1) / variance**1.5
        # Reading a smooth distribution at whole units adds this much variance back.
        variance = np.maximum(variance - (sells / mean) ** 2 / 6, variance / 4)
        variation = 2 * np.sinh(np.arcsinh(skew / 2) / 3)  # a lognormal's skew is v³ + 3v
        # Too little skew would put sales below zero, and too much would rule out small ones.
        most = np.sqrt(variance) * np.minimum(tail, _MOST_LIFT)
        variation = np.minimum(np.maximum(variation, variance), most)
        variation = np.maximum(variation, np.minimum(_LEAST_VARIATION, np.sqrt(variance)))
        mean = mean / sells
        unshifted_mean, spread = mean * np.sqrt(variance) / variation, np.log1p(variation**2)
        location = np.log(unshifted_mean) - spread / 2
        return cls(sells, location, np.sqrt(spread), unshifted_mean - mean)

    @cached_property
    def mean(self) -> Floats:
        return self.expected_shortage(np.zeros_like(self.shift))

    @cached_property
    def _unshifted_mean(self) -> Floats:
        return np.exp(self.location + self.spread**2 / 2)

    def quantile(self, probability: ArrayLike) -> Floats:
        above = (1 - floats(probability)) / self.sells
        score = np.maximum(-ndtri(above.clip(ndtr(-_FARTHEST_SCORE), 1.0)), -_FARTHEST_SCORE)
        units = np.maximum(np.exp(self.location + self.spread * score) - self.shift, 0.0)
        return np.where(above < 1, units, np.maximum(-self.shift, 0.0))

    def chance_above(self, stock: Floats) -> Floats:
        return self.sells * ndtr(-self._score(stock))

    def expected_shortage(self, stock: Floats) -> Floats:
        """E[max(demand − stock, 0)]."""
        score = self._score(stock)
        above = self._unshifted_mean * ndtr(self.spread - score)
        return self.sells * np.maximum(above - (stock + self.shift) * ndtr(-score), 0.0)

    def expected_sales(self, stock: Floats) -> Floats:
        return self.mean - self.expected_shortage(stock)

    def plus(self, units: Floats) -> Self:
        return replace(self, shift=self.shift - units)

    def _score(self, units: Floats) -> Floats:
        return (np.log(np.maximum(units + self.shift, 1e-300)) - self.location) / self.spread
