"""The distribution of demand over some weeks, at any volume from a few units to millions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from slcp_xl.core.arrays import ByRow, Floats, floats

_LEAST_SKEW = 0.02  # as good as normal, and the shift stays finite
_FARTHEST_SCORE = 6.0


@dataclass(frozen=True)
class ShiftedLognormal(ByRow):
    """max(exp(location + spread × Z) − shift, 0) for a standard normal score Z.

    The shift spans the range from lognormal, where the level is unknown, to nearly normal, where
    only count noise is left, and it gives slow sellers a real chance of selling nothing.
    Arguments may have leading axes: the last one is the row.
    """

    location: Floats
    spread: Floats
    shift: Floats

    @classmethod
    def of_counts(cls, mean: Floats, doubt: Floats, noise: Floats, lump: Floats) -> Self:
        """Match three moments of Poisson lumps whose rate is `mean` × lognormal × gamma.

        `doubt` and `noise` are the variances of those two factors, and `lump` is in units.
        """
        counting = lump / mean
        second = (1 + doubt) * (1 + noise)
        third = (1 + doubt) ** 3 * (1 + noise) * (1 + 2 * noise) + 3 * counting * second
        variance = second - 1 + counting
        skew = np.maximum((third + counting**2 - 3 * variance - 1) / variance**1.5, _LEAST_SKEW)
        variation = 2 * np.sinh(np.arcsinh(skew / 2) / 3)  # a lognormal's skew is v³ + 3v
        unshifted_mean, spread = mean * np.sqrt(variance) / variation, np.log1p(variation**2)
        return cls(np.log(unshifted_mean) - spread / 2, np.sqrt(spread), unshifted_mean - mean)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*np.hstack([[part.location, part.spread, part.shift] for part in parts]))

    @cached_property
    def mean(self) -> Floats:
        return self.expected_shortage(np.zeros_like(self.shift))

    @cached_property
    def unshifted_mean(self) -> Floats:
        return np.exp(self.location + self.spread**2 / 2)

    def at_score(self, score: ArrayLike) -> Floats:
        return np.maximum(np.exp(self.location + self.spread * floats(score)) - self.shift, 0.0)

    def score_of(self, units: Floats) -> Floats:
        return (np.log(np.maximum(units + self.shift, 1e-300)) - self.location) / self.spread

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.at_score(np.clip(ndtri(floats(probability)), -_FARTHEST_SCORE, _FARTHEST_SCORE))

    def chance_above(self, stock: Floats) -> Floats:
        return ndtr(-self.score_of(stock))

    def expected_shortage(self, stock: Floats) -> Floats:
        """E[max(demand − stock, 0)]."""
        score = self.score_of(stock)
        above = self.unshifted_mean * ndtr(self.spread - score)
        return np.maximum(above - (stock + self.shift) * ndtr(-score), 0.0)

    def expected_sales(self, stock: Floats) -> Floats:
        return self.mean - self.expected_shortage(stock)

    def with_score(self, mean: Floats, deviation: Floats) -> Self:
        """The same demand, once its score is known to have this mean and standard deviation."""
        location = self.location + self.spread * mean
        return replace(self, location=location, spread=self.spread * deviation)

    def plus(self, units: Floats) -> Self:
        return replace(self, shift=self.shift - units)
