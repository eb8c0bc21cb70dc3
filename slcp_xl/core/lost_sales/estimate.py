"""How much the shelves that were empty would have sold."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.lost_sales.rates import Rates
from slcp_xl.core.problem import History

_CHANCES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
_MOST_DRAWS, _CELLS_DRAWN = 45, 100_000
_FEWEST_LOTS = 8  # weeks, all multiples of one number, before that is taken for more than chance
_MODEL_ERROR = 0.1  # in logs: how far all the unseen rates may be off together


@dataclass(frozen=True)
class LostSales:
    """Five equally likely accounts of what was missed, from the 10% point to the 90% point."""

    empty: Bools  # by row and week
    draws: Floats  # by account, and by empty week

    def table(self, draw: int) -> Floats:
        lost = np.zeros(self.empty.shape)
        lost[self.empty] = self.draws[draw]
        return lost

    @cached_property
    def by_row(self) -> Floats:
        """By account and row."""
        rows = np.nonzero(self.empty)[0]
        return np.array([np.bincount(rows, draw, len(self.empty)) for draw in self.draws])

    @property
    def low(self) -> float:
        return float(self.draws[0].sum())

    @property
    def likely(self) -> float:
        return float(self.draws.sum(axis=1).mean())

    @property
    def high(self) -> float:
        return float(self.draws[-1].sum())


def estimate_lost(season: History, empty: Bools, is_open: Bools, expected: Floats) -> LostSales:
    """`expected` is a first guess at each week's demand. It is seeded, and ignores rows' order."""
    order = np.lexsort((season.units.sum(axis=1), season.retailer, season.product))
    season, cells, is_open = season[order], empty[order], is_open[order]
    sales = np.maximum(season.units, 0.0) * is_open
    lot = _lot(sales * ~cells, season.product)
    lots, guess = (
        np.where(lot > 1, np.ceil(sales / lot), sales),
        np.maximum(expected[order], 1e-3 * expected.mean() + 1e-6),
    )
    rates = Rates(lots, cells | ~is_open, season.product, season.retailer, guess / lot)

    count = int(np.clip(_CELLS_DRAWN // cells.sum(), len(_CHANCES), _MOST_DRAWS))
    random, (rows, weeks) = np.random.default_rng(0), np.nonzero(cells)
    shifts = _MODEL_ERROR * ndtri((np.arange(count) + 0.5) / count)
    demand = [rates.draw(cells, shift, random).draw_from(lots[cells], random) for shift in shifts]
    draws = np.array(demand) * lot[rows, 0] - sales[cells]
    chosen = draws.sum(axis=1).argsort(kind="stable")[(_CHANCES * count).astype(int)]
    return LostSales(empty, draws[chosen][:, np.lexsort((weeks, order[rows]))])


def _lot(unhindered: Floats, product: Ints) -> Floats:
    """By row: the case size, where a product's customers buy nothing but whole cases."""
    whole = np.where(unhindered % 1 == 0, unhindered, 1).astype(np.int64)
    lot = np.zeros(int(product.max()) + 1, dtype=np.int64)
    np.gcd.at(lot, product, np.gcd.reduce(whole, axis=1))
    is_telling = np.bincount(product, (whole > 0).sum(axis=1)) >= _FEWEST_LOTS
    # Equal figures are a steady rate, not cases.
    is_telling &= np.bincount(product, (whole > lot[product, None]).sum(axis=1)) > 0
    return np.where(is_telling, lot, 1.0)[product, None]
