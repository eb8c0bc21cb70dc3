"""Costs on the paper's Table 1: python -m tests.benchmarks.table_1"""

from unittest.mock import patch

import numpy as np

from slcp_xl.core.rationing import in_turn, ration
from slcp_xl.core.replay import Records
from slcp_xl.core.triangle_fit import fit_triangle
from slcp_xl.planning import build_season, sensitivity
from slcp_xl.planning.holdout import Folds
from tests.support import PAPER, TABLE_1, inputs, outcome, paper_table, season


def pro_rata(requests, stock, solve_exactly):
    shares = requests.quantity * stock[0] / max(requests.quantity.sum(), 1)
    given = np.floor(shares)
    given[np.argsort(given - shares, kind="stable")[: round(shares.sum() - given.sum())]] += 1
    return given


def first_come(order):
    def ration(requests, stock, solve_exactly):
        return in_turn(requests.quantity, requests.product, (order[requests.retailer],), stock)

    return ration


def rationed_cost(seasons, share, method):
    cost = 0
    with patch("slcp_xl.core.decision.ration", method):
        for units, history in seasons:
            stock = round(share * units.sum())
            cost += outcome("heuristic", units, history=history, warehouse_stock=stock).cost.sum()
    return cost


def compare_rationing(title, seasons):
    print(f"\n{title}\nwarehouse  by profit  pro rata  first come (mean of 100 orders)")
    orders = [np.random.default_rng(seed).permutation(34) for seed in range(100)]
    for share in (0.8, 0.9, 1.0):
        ours, shared = (rationed_cost(seasons, share, method) for method in (ration, pro_rata))
        in_order = np.mean([rationed_cost(seasons, share, first_come(order)) for order in orders])
        print(f"{share:9.0%}  {ours:9,.0f}  {shared:8,.0f}  {in_order:10,.0f}")


def cost_of_cut_start(policy, leave_one_out, correction):
    given = inputs(TABLE_1, **PAPER, observe="sales", stockout_correction=correction)
    case = build_season(given, leave_one_out)
    parts = Folds(case) if leave_one_out else [(np.arange(34), case.problem)]
    return sum(
        case.run(policy, problem, TABLE_1[rows], Records(np.full((len(rows), 1), 60.0))).cost.sum()
        for rows, problem in parts
    )


def main():
    for row in paper_table("table3_results"):
        ours = outcome(row["policy"], expected=212.85)
        print("Table 3", list(row.values()), [int(figure.sum()) for figure in vars(ours).values()])
    printed = [float(row["heuristic_cost"]) for row in paper_table("table4_sensitivity")]
    ours = [each.heuristic_cost.sum() for each in sensitivity(season(TABLE_1)).prices]
    print(f"Table 4, largest gap: {np.abs(np.divide(ours, printed) - 1).max():.1%}")
    fitted = fit_triangle(TABLE_1.sum(axis=1))
    print(f"a, b, c: {fitted.low:.0f}, {fitted.likely:.0f}, {fitted.high:.0f}")
    for settings in ({"observe": "sales"}, {"lead_time": 1}):
        print(settings, outcome("heuristic", **settings).cost.sum())

    compare_rationing("Forecasts from Table 2", [(TABLE_1, None)])
    odd, even = TABLE_1[::2], TABLE_1[1::2]
    compare_rationing("Odd and even rows as each other's history", [(odd, even), (even, odd)])

    print("\nfirst shipments cut to 60: uncorrected, corrected")
    for policy, leave_one_out in (("heuristic", False), ("heuristic", True), ("adaptive", True)):
        before, after = (cost_of_cut_start(policy, leave_one_out, c) for c in ("no", "yes"))
        source = "the other 33 rows" if leave_one_out else "Table 2"
        print(f"{policy}, from {source}: {before:,.0f}, {after:,.0f} ({after / before - 1:+.1%})")


if __name__ == "__main__":
    main()
