"""How far a row's season may stray from its part of a planner's forecast for the product.

A history holds no past forecasts. So a forecast is taken to be as good as last season's total
where products recur, and otherwise to foresee three quarters of the variance between products.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.arrays import Floats, floats, ratio
from slcp_xl.core.problem import History
from slcp_xl.core.store_size import PastSizes
from slcp_xl.core.triangle_fit import fit_triangle

# Variances of logs, as first guesses that count for this many products or rows.
_OF_A_PRODUCT, _OF_A_STORE, _OF_AN_UNKNOWN_STORE, _GUESS_COUNTS_AS = 0.1, 0.1, 0.8, 3
_UNFORESEEN = 0.25
_LEAST_OF_A_PRODUCT, _MOST_OF_A_PRODUCT = 0.15**2, 0.5**2
_MOST_FOR_A_TRIANGLE = 0.5  # with more, it would only pile up at zero
_POINTS = 200


class ForecastRange:
    def __init__(self, history: History | None) -> None:
        self.is_learned = history is not None
        self._product, self._store = (
            _OF_A_PRODUCT,
            dict.fromkeys((True, False), _OF_AN_UNKNOWN_STORE),
        )
        if history is None:
            return
        run = history.run
        sizes = PastSizes(replace(history, product=run))
        self._store = {
            True: _of_rows(sizes, True, _OF_A_STORE),
            False: _of_rows(sizes, False, _OF_AN_UNKNOWN_STORE),
        }
        runs, first = np.unique(run, return_index=True)
        level = np.log(sizes.of_product(runs) + 0.5)
        product = np.unique(history.product[first], return_inverse=True)[1]
        if repeats := len(runs) - int(product.max()) - 1:
            usual = np.bincount(product, level) / np.bincount(product)
            squares, count = 2 * ((level - usual[product]) ** 2).sum(), repeats
        else:
            squares, count = _UNFORESEEN * len(runs) * level.var(), len(runs) - 1
        variance = (squares + _GUESS_COUNTS_AS * _OF_A_PRODUCT) / (count + _GUESS_COUNTS_AS)
        self._product = float(np.clip(variance, _LEAST_OF_A_PRODUCT, _MOST_OF_A_PRODUCT))

    @property
    def of_product(self) -> float:
        """The deviation of the log of its total."""
        return float(np.sqrt(self._product))

    def variances(self, store_is_known: bool) -> Floats:
        return floats([self._product, self._store[store_is_known]])

    def corners(self, store_is_known: bool) -> Floats:
        """a, b and c for a row whose part is one unit."""
        scores = ndtri((np.arange(_POINTS) + 0.5) / _POINTS)
        variance = min(self.variances(store_is_known).sum(), _MOST_FOR_A_TRIANGLE)
        fitted = fit_triangle(np.exp(scores * np.sqrt(variance)))
        return floats([fitted.low, fitted.likely, fitted.high]) / fitted.mean


def _of_rows(sizes: PastSizes, by_store: bool, guess: float) -> float:
    """Given its product's total. Small rows stray by mere counting, so they have less say."""
    foreseen = sizes.foreseen(True, by_store)
    say, rows = np.sqrt(foreseen), len(foreseen)
    seen = ratio(say @ np.log((sizes.totals + 1) / (foreseen + 1)) ** 2, say.sum(), guess)
    return float((rows * seen + _GUESS_COUNTS_AS * guess) / (rows + _GUESS_COUNTS_AS))
