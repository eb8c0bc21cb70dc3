"""A price on a finite warehouse's stock, which keeps units back for where they will earn more."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.arrays import Bools, Floats, Ints, Rows
from slcp_xl.core.problem import Problem

PRICES = 1 - np.linspace(1, 0.25, 16) ** 2  # as shares of the product's dearest margin


def dearest_margin(problem: Problem) -> Floats:
    """For each row, the most that any row of its product earns on a unit."""
    margin = np.zeros(len(problem.warehouse))
    np.maximum.at(margin, problem.product, problem.costs.understock)
    return margin[problem.product]


def fall_in_demand(rest: ShiftedLognormal, shared_part: Floats, peers: Ints, price: Ints) -> Floats:
    """How far below its median to put each row's demand, when testing a price.

    A unit kept back earns its margin only if the warehouse runs out. So a price of 80% of the
    margin is right only if that is 80% sure: if even a season at its 20% point uses all the stock.
    Among a product's `peers`, the rows' own errors mostly cancel, and what they share does not.
    """
    score = ndtri(np.minimum(1 - PRICES[price], 0.5))
    in_step = np.sqrt(shared_part + (1 - shared_part) / peers)
    return rest.at_score(0) - rest.at_score(score * in_step)


def find_price(
    product: Ints, stock: Floats, unpriced: Floats, choose: Callable[[Ints, Ints], Floats]
) -> Ints:
    """By row, as an index of PRICES: the highest at which its product still uses all `stock`.

    `choose(rows, price)` gives what those rows would ship now and later, and `unpriced` is that
    for all rows at no price. Erring low leaves nothing stranded, and rationing cuts any excess.
    """

    def exceeds_stock(rows: Rows, choices: Floats) -> Bools:
        return np.bincount(product[rows], choices.sum(axis=0), len(stock)) > stock

    rows = np.flatnonzero((exceeds_stock(slice(None), unpriced) & (stock > 0))[product])
    price, step = np.zeros(len(stock), dtype=np.int64), len(PRICES) // 2
    while step:
        price += step * exceeds_stock(rows, choose(rows, price[product[rows]] + step))
        step //= 2
    return price[product]
