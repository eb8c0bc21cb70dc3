"""Rows that stop selling, as when a store drops a product. No drift of a rate comes near that."""

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.adaptive.forecast.evidence import Noise
from slcp_xl.core.arrays import Bools, Floats


class Stops:
    def __init__(self, rows: int) -> None:
        self._odds = np.zeros(rows)  # that a row has stopped
        self._weeks = np.zeros(rows)  # for which it would then have been so

    @property
    def goes_on(self) -> Floats:
        """The chance that a row sells at its rate. The longer a pause, the longer it will last."""
        return 1 - self._odds / (1 + self._odds) * self._weeks / (1 + self._weeks)

    def learn(
        self, sales: Floats, is_told: Bools, mean: Floats, variance: Floats, noise: Noise
    ) -> None:
        """`mean` and `variance` are of the week's log rate, without the row's own sales."""
        self._odds[sales > 0] = self._weeks[sales > 0] = 0
        rows = np.flatnonzero(is_told & (sales <= 0))
        rate = np.exp((mean[rows] + variance[rows] / 2).clip(-20, 30))
        counts = Counts.around(
            rate, variance[rows].clip(max=10), noise.excess(rate), 0 * rate, noise.lot
        )
        odds = self._odds[rows] + priors.CHANCE_OF_STOPPING
        self._weeks[rows] = 1 + self._weeks[rows] * self._odds[rows] / odds
        self._odds[rows] = np.minimum(
            odds / np.maximum(1 - counts.sells, priors.CHANCE_OF_A_GAP), 1e12
        )
