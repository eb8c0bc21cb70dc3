"""The replay's speed on 100,000 rows: python -m tests.benchmarks.replay"""

import numpy as np

from tests.benchmarks.common import STORES, fastest, names, textbook_like
from tests.benchmarks.plain_loop import season_cost
from tests.support import season

ROWS = 100_000


def every_limit(units):
    random = np.random.default_rng(1)
    start = random.choice([1, 1, 1, 2], ROWS)
    units = units * (np.arange(1, 13) >= start[:, None])
    limits = {
        "lead_time": random.integers(0, 3, ROWS),
        "review_interval": random.integers(1, 3, ROWS),
        "pack": random.choice([4, 6, 12], ROWS),
        "moq": 12,
        "capacity": 220,
        "last_ship_week": 10,
        "service_level": 0.9,
        "start_week": start,
        "opening_stock": random.integers(0, 10, ROWS),
        "warehouse_stock": STORES * 200,  # 94% of demand: every product is rationed
        "observe": "sales",
    }
    return units, limits


def time_replay(units, **settings):
    retailers, products = names(ROWS)
    case = season(units, retailers=retailers, products=products, **settings)
    fresh = [case.problem.only(np.arange(ROWS)) for _ in range(9)]  # with nothing cached
    return fastest(lambda: case.run("heuristic", fresh.pop(), case.units).cost.sum(), len(fresh))


def main():
    units = textbook_like(ROWS)
    rows = units.tolist()
    loop_time, loop_cost = fastest(lambda: sum(map(season_cost, rows)), repeats=3)
    free_time, cost = time_replay(units)
    assert cost == loop_cost
    units, limits = every_limit(units)
    limited_time, _ = time_replay(units, **limits)
    faster, slower = loop_time / free_time, limited_time / free_time
    print(f"plain loop    {loop_time:6.3f} s")
    print(f"replay        {free_time:6.3f} s  {faster:.1f} times as fast (target 30)")
    print(f"every limit   {limited_time:6.3f} s  {slower:.1f} times as long (target 5)")


if __name__ == "__main__":
    main()
