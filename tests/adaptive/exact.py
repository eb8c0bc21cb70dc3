"""Small problems whose true optimum is known, by a dynamic programme over every state."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from slcp_xl.core import paper
from tests.adaptive.measures import cost
from tests.adaptive.seasons import planned_from_history

_MOST = 90  # units of stock, of a week's demand and of demand so far


@dataclass(frozen=True)
class SmallProblem:
    """Poisson demand at `means` times a level, which is gamma with mean 1 and this `firmness`.

    The optimum knows all that, and sees lost sales too. The policy has only a history.
    """

    means: tuple[float, ...]
    firmness: float = 1e6
    shipping_cost: float = 20

    def season(self, rows, seed=0):
        random = np.random.default_rng(seed)
        level = random.gamma(self.firmness, 1 / self.firmness, (rows + 400, 1))
        units = random.poisson(level * self.means)
        names = [f"new {row}" for row in range(rows)]
        return planned_from_history(
            units[:rows],
            history=units[rows:],
            retailers=names,
            products=names,
            shipping_cost=self.shipping_cost,
        )

    def excess_over_optimum(self):
        """Over four histories, since the luck of one moves it by a point."""
        seasons = [self.season(2500, seed) for seed in range(4)]
        optimum = sum(self.optimal_cost_on(season.units) for season in seasons)
        return sum(map(cost, seasons)) / optimum - 1

    def optimal_cost_on(self, units):
        """The optimal policy's total on these very seasons, so that luck cancels."""
        understock, overstock = self._unit_costs()
        stock, so_far, total = np.zeros(len(units), int), np.zeros(len(units), int), 0.0
        for target, demand in zip(self.solve()[1], units.T.astype(int), strict=True):
            raised = target[so_far.clip(max=_MOST - 1), stock]
            total += self.shipping_cost * (raised > stock).sum()
            total += understock * np.maximum(demand - raised, 0).sum()
            stock, so_far = np.maximum(raised - demand, 0), so_far + demand
        return total + overstock * stock.sum()

    def solve(self):
        """A row's least expected cost; and the stock to hold by week, demand so far and stock."""
        understock, overstock = self._unit_costs()
        units = np.arange(_MOST)
        value, targets = np.tile(overstock * units, (_MOST, 1)).astype(float), []
        for week in reversed(range(len(self.means))):
            rate = self.firmness + sum(self.means[:week])
            success = rate / (rate + self.means[week])
            chance = stats.nbinom.pmf(units[:, None], self.firmness + units, success)
            holding = sum(
                chance[demand, :, None]
                * (
                    understock * np.maximum(demand - units, 0)
                    + value[np.minimum(units + demand, _MOST - 1)][:, np.maximum(units - demand, 0)]
                )
                for demand in units
            )
            to_move = np.select(
                [units > units[:, None], units < units[:, None]], [self.shipping_cost, np.inf]
            )
            options = holding[:, None, :] + to_move
            value = options.min(axis=2)
            targets.append(options.argmin(axis=2))
        return value[0, 0], targets[::-1]

    @staticmethod
    def _unit_costs():
        costs = paper.COSTS
        return costs["price"] - costs["cost"], costs["cost"] - costs["salvage"]


SMALL_PROBLEMS = {
    "known rates": SmallProblem((2, 6, 9, 5, 2, 1)),
    "known rates, free shipping": SmallProblem((2, 6, 9, 5, 2, 1), shipping_cost=0),
    "known rates, 10 units": SmallProblem((3, 3, 2, 2), shipping_cost=10),
    "unknown level": SmallProblem((2, 5, 7, 4, 2, 1), firmness=6),
    "unknown level, dear shipping": SmallProblem((2, 5, 7, 4, 2, 1), firmness=6, shipping_cost=80),
    "unknown level, first-week peak": SmallProblem((7, 5, 3, 2, 1, 1, 0.5, 0.5), firmness=5),
}
