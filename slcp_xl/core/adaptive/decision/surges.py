"""Weeks that sell several times their forecast, unannounced.

They are too rare to forecast, but stock that the season will sell anyway is cheap cover for them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.decision.needs import Needs
from slcp_xl.core.arrays import ByRow, Floats, ratio
from slcp_xl.core.problem import Events


@dataclass(frozen=True)
class Surges(ByRow):
    """Before the next shipment can arrive, by row and kind. A size is an exponential's mean."""

    chance: Floats
    size: Floats

    @classmethod
    def of(cls, needs: Needs, events: Events | None, week: int) -> Self:
        """Any row may surge once its sales have shown its level. A row whose events vary wildly
        may also do in any week what it does in those, as when an offer starts early."""
        mean = needs.reachable_cover.mean
        chance, scale = [priors.CHANCE_OF_SURGE * (week > 0)], [mean]
        if events is not None:
            ordinary = ratio(needs.rest.mean, events.uplift[:, week:].sum(axis=1))
            chance.append(priors.CHANCE_OF_STRAY_EVENT)
            scale.append(ordinary * (events.uplift * np.expm1(events.doubt)).max(axis=1))
        return cls(
            np.outer(mean / (mean + priors.FEW_UNITS), chance),
            priors.SIZE_OF_SURGE * np.column_stack(scale) + 1e-9,
        )

    def expected_shortage(self, stock: Floats) -> Floats:
        kinds = zip(self.chance.T, self.size.T, strict=True)
        return np.asarray(sum(chance * size * np.exp(-stock / size) for chance, size in kinds))
