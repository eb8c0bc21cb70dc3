"""The adaptive policy's time and memory: python -m tests.benchmarks.adaptive_speed

The baseline needs stockpyl: pip install --no-deps stockpyl jsonpickle networkx tabulate
"""

import tracemalloc
import warnings
from functools import partial
from importlib.util import find_spec

from slcp_xl.core.adaptive.outlook import season_outlook
from tests.adaptive.measures import cost
from tests.adaptive.seasons import Family
from tests.benchmarks.common import fastest
from tests.support import PAPER, TABLE_1, plan, season


def stockpyl_for_one_retailer():
    from stockpyl.finite_horizon import finite_horizon_dp

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it reports each widening of its own state space
        finite_horizon_dp(
            num_periods=TABLE_1.shape[1],
            holding_cost=0.01,  # it divides by this
            stockout_cost=PAPER["price"] - PAPER["cost"],
            terminal_holding_cost=PAPER["cost"] - PAPER["salvage"],
            terminal_stockout_cost=0,
            purchase_cost=0,
            fixed_cost=PAPER["shipping_cost"],
            demand_mean=list(TABLE_1.mean(axis=0)),
            demand_sd=list(TABLE_1.std(axis=0)),
        )


def against_stockpyl():
    ours, _ = fastest(partial(cost, season(TABLE_1, history=TABLE_1, observe="sales")))
    print(f"fitting and replaying 34 retailers: {ours:.3f} s")
    if find_spec("stockpyl") is None:
        print("stockpyl is not installed, so there is no baseline")
        return
    theirs, _ = fastest(stockpyl_for_one_retailer, repeats=2)
    print(f"stockpyl, one retailer: {theirs:.2f} s; ratio {ours / theirs:.3f} (target 0.1)")


def main():
    against_stockpyl()
    before = plan(TABLE_1, history=TABLE_1, policy="adaptive", through_week=0).replay
    seconds, _ = fastest(partial(season_outlook, before, "adaptive"), repeats=2)
    print(f"outlook for 34 retailers: {seconds:.2f} s")

    print("\nEach with a history of its own size; time as a multiple of the first line's")
    titles = Family(products=25, retailers=400)
    families = {
        "10,000 rows": titles,
        "10,000 rows, 10,000 times the volume": titles.but(units=titles.units * 1e4),
        "100,000 rows": titles.but(products=250),
        "100,000 rows of 20 weeks": titles.but(products=250, weeks=20),
        "100,000 products of 20 weeks": titles.but(products=100_000, retailers=1, weeks=20),
    }
    baseline = None
    for title, family in families.items():
        case = family.season()
        seconds, _ = fastest(partial(cost, case), repeats=1)
        tracemalloc.start()  # which slows it, so this is a run of its own
        cost(case)
        megabytes, baseline = tracemalloc.get_traced_memory()[1] / 2**20, baseline or seconds
        tracemalloc.stop()
        print(f"{title:38}{seconds:6.1f} s {seconds / baseline:6.1f} {megabytes:7,.0f} MB")


if __name__ == "__main__":
    main()
