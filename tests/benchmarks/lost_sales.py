"""Simulated seasons lived under each policy in turn.

    python -m tests.benchmarks.lost_sales [LEAGUE_FOLDER | --stray]

The backtest is given what a planner would have, the sales and the shipments, and is held to what
the policies cost on the true demand. Given a folder of NAME_history.csv and NAME_test.csv, it
takes real sales for the true demand instead, and prints only the estimate of what was lost.
With --stray the books are out, as by theft: a row gets a unit and 1% less than is recorded, on
average, of its first shipment.
"""

import csv
import sys
from itertools import cycle
from pathlib import Path

import numpy as np

from slcp_xl.planning import backtest
from tests.chains import Chain, chain
from tests.support import table

POLICIES = ("heuristic", "cover", "adaptive")
# A chain, its settings, and the warehouse's stock as a share of an average product's demand.
KINDS = {
    "ordinary": ({}, {"lead_time": 1, "shipping_cost": 10}, None),
    "scarce": ({}, {"lead_time": 1, "shipping_cost": 10, "pack": 4}, 1.0),
    "slow": ({"size": 5}, {"shipping_cost": 5}, None),
    "lumpy": ({"lump": 6}, {"lead_time": 1}, None),
    "unlike": ({"size": 300, "product_spread": 1.3}, {"lead_time": 2}, None),
    "drifting": ({"size": 150, "drift": 0.2}, {"lead_time": 1}, None),
}


def read(path):
    with path.open(encoding="utf-8") as file:
        products, retailers, *weeks = zip(*list(csv.reader(file))[1:], strict=True)
    return np.array(weeks, dtype=float).T, list(retailers), list(products)


def real(folder):
    print("estimated / true lost units, at a lead time of 1, lived under heuristic and cover")
    for path in sorted(folder.glob("*_test.csv")):
        history = table("History", *read(path.with_name(path.name.replace("_test", "_history"))))
        shops, ratios = Chain(*read(path), history, None), []
        for policy in POLICIES[:2]:
            true = shops.lived_under(policy, lead_time=1)
            lost = shops.season(true.sold, shipped=true.shipments, lead_time=1).lost_sales
            ratios.append(f"{lost.likely / true.shortages.sum():.2f}" if lost else "none")
        print(f"{path.stem:22}", *ratios)


def simulated(stray, seasons=12):
    errors, held, verdicts = [], [], []
    print("kind      lived       lost  estimate (80% range)    truly cheapest  recommended")
    for seed, kind in zip(range(200, 200 + seasons), cycle(KINDS)):
        shape, settings, stock = KINDS[kind]
        shops = chain(seed, **shape)
        if stock:
            settings = settings | {"warehouse_stock": round(stock * shops.demand.sum() / 8)}
        lived = {policy: shops.lived_under(policy, **settings) for policy in POLICIES}
        cheapest = min(POLICIES, key=lambda policy: lived[policy].cost.sum())
        for policy, true in lived.items():
            books = true.shipments.copy()
            books[:, 0] += stray * np.random.default_rng(seed).poisson(1 + books[:, 0] / 100)
            result = backtest(shops.season(true.sold, shipped=books, **settings), POLICIES)
            lost, estimate = true.shortages.sum(), result.lost_sales
            errors.append(estimate.likely / lost - 1)
            held.append(estimate.low <= lost <= estimate.high)
            verdicts.append(result.recommended and result.recommended == cheapest)
            print(
                f"{kind:9} {policy:9} {lost:6,.0f} {estimate.likely:7,.0f} ({estimate.low:6,.0f} "
                f"to {estimate.high:6,.0f})  {cheapest:15} {result.recommended or 'no verdict'}"
            )
    print(
        f"\nOf {len(errors)} lived seasons, lost units are within 25% in "
        f"{(np.abs(errors) <= 0.25).sum()} (median error {np.median(np.abs(errors)):.0%}, mean "
        f"{np.mean(errors):+.0%}), and inside the range in {sum(held)}.\nVerdicts: "
        f"{verdicts.count(True)} right, {verdicts.count(None)} none, {verdicts.count(False)} wrong."
    )


if __name__ == "__main__":
    folders = [name for name in sys.argv[1:] if name != "--stray"]
    real(Path(folders[0])) if folders else simulated("--stray" in sys.argv)
