import numpy as np

from tests.benchmarks.common import textbook_like
from tests.benchmarks.plain_loop import season_cost
from tests.support import outcome


def test_rows_with_their_own_costs_and_demand_match_a_plain_loop():
    rows, random = 1000, np.random.default_rng(7)
    ranges = {
        "low": (120, 160),
        "likely": (170, 220),
        "high": (270, 340),
        "price": (24, 80),
        "cost": (16, 22),
        "salvage": (-5, 15),
        "shipping_cost": (0, 120),
    }
    settings = {name: random.uniform(*limits, rows) for name, limits in ranges.items()}
    units = textbook_like(rows)
    expected = list(map(season_cost, units, *settings.values()))
    np.testing.assert_allclose(outcome("heuristic", units, **settings).cost, expected)
