"""The history as the forecast reads it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.sampling import sample_rows
from slcp_xl.core.arrays import ByRow, Floats, Ints, ratio
from slcp_xl.core.problem import History, Problem

_FEWEST_RUNS = 40  # in a sample
_LEAST_SIZE = 1e-4  # of the mean


def lineage_of(rows: History | Problem) -> Ints:
    """A product learns from its earlier editions as from itself."""
    return rows.product if rows.lineage is None else rows.lineage


@dataclass(frozen=True)
class Past(ByRow):
    """Sorted, so that the order of its rows cannot matter, and without customers' returns."""

    units: Floats
    product: Ints  # see lineage_of
    retailer: Ints
    run: Ints  # one product in one season

    @classmethod
    def of(cls, history: History) -> Self:
        units, run = np.maximum(history.units, 0.0), history.run
        past = cls(units, lineage_of(history), history.retailer, run)
        return past[np.lexsort((*units.T, history.retailer, run))]

    def sample(self, most_rows: int) -> tuple[Self, Floats]:
        """And how many rows each stands for. None is chosen for its own luck."""
        totals = self.units.sum(axis=1)
        of_run, of_retailer = (
            ratio(np.bincount(codes, totals), np.bincount(codes))[codes]
            for codes in (self.run, self.retailer)
        )
        size = of_run * of_retailer / totals.mean() ** 2 + _LEAST_SIZE
        sampled = sample_rows(self.run, size, most_rows, _FEWEST_RUNS)
        return self[sampled.rows], sampled.weight

    @cached_property
    def runs(self) -> int:
        return len(np.unique(self.run))

    @cached_property
    def unsteadiness(self) -> float:
        """From 0 to 1: how far to expect the new season to differ from the history as a whole.

        A history cannot show that directly, so the guide is how far its own rows differ, beyond
        their count noise.
        """
        totals = np.maximum(self.units.sum(axis=1), 0.5)
        unlike = max(np.log(totals).var() + 0.25 / len(totals) - (1 / totals).mean(), 0.0)
        return float(unlike / (unlike + priors.HALF_UNSTEADY))

    @property
    def blindness(self) -> float:
        """From 0 to 1: the part of all surprises that this history is too short to show."""
        return float(np.sqrt(self.unsteadiness) / (1 + self.runs / priors.RUNS_TO_HALVE_SURPRISES))
