"""Deciding a truck and its load together: python -m tests.benchmarks.trucks"""

from dataclasses import replace

import numpy as np

from slcp_xl.core.policies import create_policy
from slcp_xl.core.replay import replay
from tests.adaptive.measures import cost
from tests.adaptive.seasons import Family
from tests.adaptive.shared_trucks import SHARED_TRUCKS

CHAIN = Family(products=8, retailers=20, weeks=14)
CHAINS = {
    "300 units a row, truck 150": (CHAIN, 150, 0),
    "300 units, truck 600, lead time 1": (CHAIN, 600, 1),
    "40 units, truck 100": (CHAIN.but(units=40), 100, 0),
    "40 units, 20 products, truck 300": (CHAIN.but(units=40, products=20), 300, 0),
    "unlike products, truck 300": (CHAIN.but(units=100, product_spread=1.4), 300, 1),
}
MULTIPLES = (0, 0.5, 1, 1.5, 2, 3, 5)  # of an even share of the truck


def fixed_splits(season):
    """What it truly costs to plan each row alone, charged a fixed part of the truck."""
    problem = season.problem
    share = problem.trucks.cost / np.bincount(problem.trucks.route)[problem.trucks.route]
    for multiple in MULTIPLES:
        costs = replace(problem.costs, shipping=problem.costs.shipping + multiple * share)
        alone = create_policy("adaptive", replace(problem, costs=costs, trucks=None))
        yield replay(problem, alone, season.units, observe="sales").cost.sum()


def main(seeds=range(20, 28)):
    print("Above the exact optimum, on four histories and 700 stores for each (target 3%)")
    for title, problem in SHARED_TRUCKS.items():
        seasons = [problem.season(700, seed) for seed in seeds[:4]]
        optimum = sum(problem.optimal_cost_on(season.units) for season in seasons)
        print(f"{title:36}{sum(map(cost, seasons)) / optimum - 1:7.1%}")
    print("\nBelow the fixed split that is best in hindsight (target 5%)")
    savings = []
    for title, (family, truck, lead_time) in CHAINS.items():
        settings = {"shipping_cost": 2, "delivery_cost": truck, "lead_time": lead_time}
        seasons = [family.season(seed, **settings) for seed in seeds]
        split = np.sum([list(fixed_splits(season)) for season in seasons], axis=0)
        savings.append(1 - sum(map(cost, seasons)) / split.min())
        print(f"{title:36}{savings[-1]:7.1%}  at {MULTIPLES[split.argmin()]} times an even share")
    print(f"{'mean':36}{np.mean(savings):7.1%}")


if __name__ == "__main__":
    main()
