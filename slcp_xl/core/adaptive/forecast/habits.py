"""What comes again: a retailer that is always early, a product that always fades late."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.arrays import ByRow, Floats, Ints


@dataclass(frozen=True)
class Habit(ByRow):
    strays: Floats  # from the mean curve, in logs by period
    variance: Floats  # of its straying from that, as a part of an unknown case's


@dataclass(frozen=True)
class Habits:
    codes: Ints  # sorted
    habit: Habit  # by code, and last for any other

    @classmethod
    def learn(cls, codes: Ints, strays: Floats, share: Floats) -> Self:
        """From each past case's code and its `strays`. `share` is each period's of the season."""
        strays = strays - (strays @ share)[:, None]
        known, code, count = np.unique(codes, return_inverse=True, return_counts=True)
        sums = np.zeros((len(known), len(share)))
        np.add.at(sums, code, strays)
        # The correlation between two cases with one code.
        squares, pairs = (strays**2 @ share).sum(), count @ (count - 1)
        agreement = ((sums**2 @ share).sum() - squares) * len(codes) / max(squares, 1e-12)
        usual, weight = priors.HABIT, priors.HABIT_WEIGHT
        repeats = np.clip((agreement + usual * weight) / (pairs + weight), 0.0, 0.9)
        # A lone code is all in the mean curve.
        kept = repeats / (1 + (count - 1) * repeats) * (len(known) > 1)
        # Some keep to their habits more closely than others.
        lapses = np.bincount(code, (strays - (sums / count[:, None])[code]) ** 2 @ share)
        lapses *= (count - 1).sum() / max(lapses.sum(), 1e-12)
        fickleness = (lapses + priors.FICKLENESS_WEIGHT) / (count - 1 + priors.FICKLENESS_WEIGHT)
        variance = (1 - repeats * count * kept) * fickleness
        strays = np.vstack([sums * kept[:, None], np.zeros_like(share)])
        return cls(known, Habit(strays, np.append(variance, 1.0)))

    def of(self, codes: Ints) -> Habit:
        place = np.searchsorted(self.codes, codes).clip(max=len(self.codes) - 1)
        return self.habit[np.where(self.codes[place] == codes, place, -1)]
