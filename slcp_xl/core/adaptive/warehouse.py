"""A price on a finite warehouse's stock, which keeps units back for where they will earn more."""

from collections.abc import Callable

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.problem import Problem

PRICES = 1 - np.linspace(1, 0.25, 16) ** 2  # as shares of the product's dearest margin


def dearest_margin(problem: Problem) -> Floats:
    """For each row, the most that any row of its product earns on a unit."""
    margin = np.zeros(len(problem.warehouse))
    np.maximum.at(margin, problem.product, problem.costs.understock)
    return margin[problem.product]


def find_price(
    product: Ints, stock: Floats, free_need: Floats, need_at: Callable[[Ints, Ints], Floats]
) -> Ints:
    """By row, as an index of PRICES: the highest at which its product still uses all `stock`.

    `need_at(rows, price)` is what those rows expect to ship from now on, and `free_need` is that
    for all rows at no price. Erring low leaves nothing stranded, and rationing cuts any excess.
    """
    is_short = np.bincount(product, free_need, len(stock)) > stock
    rows = np.flatnonzero((is_short & (stock > 0))[product])
    price, step = np.zeros(len(stock), dtype=np.int64), len(PRICES) // 2
    while step and rows.size:
        need = np.bincount(product[rows], need_at(rows, price[product[rows]] + step), len(stock))
        price += step * (need > stock)
        step //= 2
    return price[product]
