"""The adaptive policy's targets: python -m tests.benchmarks.adaptive [DATA_FOLDER]

Every policy has the same history and sees only what was sold. It takes about three minutes.
"""

import csv
import sys
from pathlib import Path

import numpy as np

from slcp_xl.planning import build_season
from tests.adaptive.exact import SMALL_PROBLEMS
from tests.adaptive.measures import cost, coverage
from tests.adaptive.seasons import guessed_triangle, planned_from_history
from tests.benchmarks import adaptive_speed
from tests.support import PAPER, TABLE_1, inputs, paper_table, table

HEADER = (
    f"{'':36}{'adaptive':>15}{'heuristic':>15}{'saving':>8}{'multi':>15}{'saving':>8}"
    "  80% ranges held: next week, rest of season"
)


def compare(title, season):
    ours = cost(season)
    rivals = (cost(season, policy) for policy in ("heuristic", "multi"))
    savings = "".join(f"{rival:15,.0f}{1 - ours / rival:8.0%}" for rival in rivals)
    print(f"{title:36}{ours:15,.0f}{savings}  " + "{:.1%}, {:.1%}".format(*coverage(season)))


def table_1_left_out(**settings):
    return build_season(inputs(TABLE_1, observe="sales", **(PAPER | settings)), leave_one_out=True)


def public_splits(folder):
    """The splits that the data's README sets, and then the others."""
    italy = folder / "italy_vaccine_seasons.csv"
    christmas = folder / "online_retail_christmas.csv"
    odd, even = slice(0, None, 2), slice(1, None, 2)
    first, second, third = slice(0, 1), slice(1, 2), slice(2, 3)
    yield "Italy, 2024 from 2023", split(italy, first, second)
    yield "Christmas", split(christmas, odd, even)
    yield "Christmas, net", split(folder / "online_retail_christmas_net.csv", odd, even)
    yield "  Italy, 2025 from 2024", split(italy, second, third)
    yield "  Italy, 2025 from 2023", split(italy, first, third)
    yield "  Italy, 2023 from 2024", split(italy, second, first)
    yield "  Christmas, halves swapped", split(christmas, even, odd)
    yield "  Italy, 2025, no history", split(italy, None, third)
    yield "  Christmas, no history", split(christmas, None, odd)


def split(path, past, planned):
    """`past` and `planned` are slices of the sorted product codes. `past` may be None."""
    with path.open(encoding="utf-8") as file:
        _, *lines = csv.reader(file)
    codes = sorted({line[0] for line in lines})

    def part(chosen):
        products, retailers, *weeks = zip(*(x for x in lines if x[0] in codes[chosen]), strict=True)
        return np.array(weeks, dtype=float).T, retailers, products

    units, retailers, products = part(planned)
    known = (
        {"history": table("History", *part(past))}
        if past
        else guessed_triangle(units.sum(axis=1), 1)
    )
    return planned_from_history(units, retailers=retailers, products=products, **known)


def table_4():
    print("\nTable 4, leave-one-out: cost as a share of the paper's heuristic cost")
    shares = []
    for row in paper_table("table4_sensitivity"):
        costs = {name: float(row[name]) for name in ("price", "cost", "salvage", "shipping_cost")}
        shares.append(cost(table_1_left_out(**costs)) / float(row["heuristic_cost"]))
        if len(shares) % 6 == 0:
            by_shipping_cost = " ".join(f"{share:.3f}" for share in shares[-6:])
            print(f"p {row['price']}, s {row['salvage']:>2}, A0 0 to 150: {by_shipping_cost}")
    print(f"mean {np.mean(shares):.3f} (target 0.8), worst {max(shares):.3f} (target 1.03)")


def small_problems():
    print("\nAbove the exact optimum, on four histories and 2,500 seasons for each (target 3%)")
    for title, problem in SMALL_PROBLEMS.items():
        print(f"{title:36}{problem.excess_over_optimum():6.1%}")


def main(folder=None):
    print(HEADER)
    compare("Table 1, leave-one-out", table_1_left_out())
    compare("  a, b, c from the history", table_1_left_out(low=None, likely=None, high=None))
    for title, season in public_splits(Path(folder)) if folder else ():
        compare(title, season)
    print("targets: Table 1 at most 7,200; others 20% below heuristic; ranges 72-88%")
    table_4()
    small_problems()
    print()
    adaptive_speed.against_stockpyl()


if __name__ == "__main__":
    main(*sys.argv[1:])
