"""The rows that are simulated, and what they say of the whole table."""

from math import isqrt

import numpy as np

from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.adaptive.forecast.sampling import sample_rows
from slcp_xl.core.arrays import Bools, Floats, ratio
from slcp_xl.core.problem import Problem
from slcp_xl.core.rehearsal import with_shares

CHANCES = (0.1, 0.5, 0.9)
_WORK = 1_200_000  # paths × rows × weeks × periods, which is what the time depends on
_FEWEST_PATHS, _MOST_PATHS, _FEWEST_ROWS = 32, 400, 6


class Sample:
    """Of a problem in `name_order`. `to_come` is each row's expected demand, if that is known."""

    def __init__(self, whole: Problem, model: Model, sold: Floats, to_come: Floats | None) -> None:
        row_paths = _WORK // (whole.weeks * len(model.shape.own))
        size = model.level.expected_demand + sold
        if to_come is not None:
            size = to_come + 1e-3 * size
        most = max(row_paths // _FEWEST_PATHS, _FEWEST_ROWS)
        sampled = sample_rows(whole.product, size, most, fewest_products=isqrt(most))
        self.rows, self._weight = sampled.rows, sampled.weight
        self._product_weight = sampled.product_weight
        self.paths = int(np.clip(row_paths // len(self.rows), _FEWEST_PATHS, _MOST_PATHS))
        self._firsts = np.unique(whole.product[self.rows], return_index=True)[1]
        self.problem = with_shares(whole, self.rows, size)
        self._whole, member = whole, whole.product[self.rows]
        mean_size = ratio(np.bincount(member, size[self.rows]), np.bincount(member))
        self._over_mean = size[self.rows] / mean_size[member]

    def by_size(self, equal_shares: Floats) -> Floats:
        """What a product's rows share, such as a warehouse, scales up only if shared by size."""
        return equal_shares * np.tile(self._over_mean, self.paths)

    def range_of(self, by_row: Floats) -> Floats:
        """Of the whole table's total, from a figure for each row of each path."""
        by_row = by_row.reshape(self.paths, -1) * self._weight
        total, by_product = by_row.sum(axis=1), np.add.reduceat(by_row, self._firsts, axis=1)
        # Scaling up magnifies the luck of single rows and products, which the whole evens out.
        rows, products = by_row.var(axis=0), by_product.var(axis=0)
        shared = (products - np.add.reduceat(rows, self._firsts)) @ (1 / self._product_weight)
        variance = max(total.var() - products.sum(), 0) + max(shared, 0) + rows @ (1 / self._weight)
        spread = np.sqrt(ratio(variance, total.var()).clip(max=1))
        points = _points(total)
        return np.asarray(points + (1 - spread) * (total.mean() - points))

    def range_of_deliveries(self, ships: Bools, in_step: bool) -> Floats:
        """From the weeks in which each row of each path `ships`.

        A store's other rows bring trucks of their own, unless all are planned `in_step`.
        """
        whole = self._whole
        route = whole.retailer if whole.trucks is None else whole.trucks.route
        routes, member, simulated = np.unique(
            route[self.rows], return_inverse=True, return_counts=True
        )
        by_path = ships.reshape(self.paths, len(member), ships.shape[1])[:, member.argsort()]
        goes = np.logical_or.reduceat(by_path, simulated.cumsum() - simulated, axis=1)
        in_all = np.bincount(route)[routes]
        others = (in_all / simulated - 1) * (not in_step)
        stays = ~goes * (1 - goes.mean(axis=0)) ** others[:, None]
        stands_for = np.bincount(member, self._weight) / in_all
        total = (1 - stays).sum(axis=2) @ stands_for * len(np.unique(route)) / stands_for.sum()
        return _points(total)


def _points(by_path: Floats) -> Floats:
    """numpy's usual method would narrow the range of a few paths."""
    return np.asarray(np.quantile(by_path, CHANCES, method="hazen"))
