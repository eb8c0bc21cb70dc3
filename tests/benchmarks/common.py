"""What the benchmarks share: made-up sales, and a clock."""

import time

import numpy as np

from tests.support import TABLE_1

STORES = 400


def textbook_like(rows):
    """Poisson draws around the rows of Table 1."""
    random = np.random.default_rng(2006)
    return random.poisson(TABLE_1[random.integers(34, size=rows)]).astype(float)


def names(rows):
    """Retailers and products for a table of titles in 400 stores each."""
    retailers = [f"store {row % STORES}" for row in range(rows)]
    return retailers, [f"title {row // STORES}" for row in range(rows)]


def fastest(work, repeats=5):
    """The least time of several runs, in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result
