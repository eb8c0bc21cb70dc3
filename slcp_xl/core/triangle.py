"""The triangular distribution of a season's demand (Appendices A and B)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from slcp_xl.core.arrays import ByRow, Floats, floats, ratio


@dataclass(frozen=True)
class Triangle(ByRow):
    """The paper's a <= b <= c. Any two, or all three, may be equal."""

    low: Floats
    likely: Floats
    high: Floats

    @property
    def mean(self) -> Floats:
        return (self.low + self.likely + self.high) / 3

    def scaled(self, factor: ArrayLike) -> "Triangle":
        factor = floats(factor)
        return Triangle(self.low * factor, self.likely * factor, self.high * factor)

    def quantile(self, probability: ArrayLike) -> Floats:
        """Eq. A5."""
        a, b, c, chance = self.low, self.likely, self.high, floats(probability)
        rising = a + np.sqrt(chance * (c - a) * (b - a))
        falling = c - np.sqrt((1 - chance) * (c - a) * (c - b))
        return np.where(chance * (c - a) < b - a, rising, falling)

    def chance_above(self, stock: Floats) -> Floats:
        """One minus Eq. A4."""
        below, above = self._tails(stock, power=2)
        return np.where(stock < self.likely, 1 - below, above)

    def expected_sales(self, stock: Floats) -> Floats:
        """From Eqs. B3 and B10, extended: below a all units sell, and above c no more do."""
        below, above = self._tails(stock, power=3)
        return np.where(stock < self.likely, stock - below / 3, self.mean - above / 3)

    def _tails(self, stock: Floats, power: int) -> tuple[Floats, Floats]:
        a, b, c = self.low, self.likely, self.high
        below = ratio((np.clip(stock, a, b) - a) ** power, (c - a) * (b - a))
        above = ratio((c - np.clip(stock, b, c)) ** power, (c - a) * (c - b))
        return below, above
