"""Our policies against two independent rules, on real seasons.

    python -m tests.benchmarks.league FOLDER [--ranges]

The folder has each set's NAME_history.csv and NAME_test.csv, and the rules' costs in rivals.csv.
Every policy learns from the history and sees only sales. --ranges measures the 80% ranges instead.

The rivals do not read "mango-2016" as an edition of "mango-2015", so the last column is `adaptive`
over the better rival where it cannot either.
"""

import csv
import sys
import time
from pathlib import Path

import numpy as np

from slcp_xl.core.adaptive.outlook import season_outlook
from tests.adaptive.measures import cost, parts_inside
from tests.adaptive.seasons import planned_from_history
from tests.support import table

POLICIES = ("adaptive", "cover", "heuristic")
MOST_OUTLOOKS = 6  # for each set: its products in that many groups


def read(path):
    with path.open(encoding="utf-8") as file:
        _, *lines = csv.reader(file)
    products, retailers, *weeks = zip(*lines, strict=True)
    return np.array(weeks, dtype=float).T, np.array(retailers), np.array(products)


def season_of(folder, line, group=None, hides_years=False):
    past, past_retailers, past_products = read(folder / f"{line['set']}_history.csv")
    units, retailers, products = read(folder / f"{line['set']}_test.csv")
    if hides_years:
        past_products, products = (np.char.replace(p, "-", "x") for p in (past_products, products))
    rows = np.ones(len(units), bool)
    if group is not None:
        rows = np.unique(products, return_inverse=True)[1] % MOST_OUTLOOKS == group
    if not rows.any():
        return None
    return planned_from_history(
        units[rows],
        history=table("History", past, past_retailers.tolist(), past_products.tolist()),
        retailers=retailers[rows].tolist(),
        products=products[rows].tolist(),
        shipping_cost=float(line["shipping_cost"]),
        lead_time=float(line["lead_time"]),
    )


def costs(folder, lines):
    headings = "/ better", "/ cover", "our cover", "heuristic", "no years"
    print(f"{'':20}{'adaptive':>12}" + "".join(f"{heading:>10}" for heading in headings))
    shares, seconds = [], 0.0
    for line in lines:
        season, start = season_of(folder, line), time.process_time()
        ours = cost(season)
        seconds += time.process_time() - start
        rule, trees = float(line["cover_rule"]), float(line["boosted_rule"])
        others = (cost(season, policy) / rule for policy in POLICIES[1:])
        blind, better = cost(season_of(folder, line, hides_years=True)), min(rule, trees)
        shares.append([ours / better, ours / rule, *others, blind / better])
        title = f"{line['set']}, {line['lead_time']}"
        print(f"{title:20}{ours:12,.0f}" + "".join(f"{share:10.3f}" for share in shares[-1]))
    for title, figures in (("median", np.median(shares, 0)), ("worst", np.max(shares, 0))):
        print(f"{title:32}" + "".join(f"{share:10.3f}" for share in figures))
    print(f"targets for the median: 0.93, 0.80, 0.95 to 1.05, 1.4. adaptive took {seconds:.1f} s")


def outlooks_held(season):
    """Whether the range of the season's cost held, as seen before it and at each quarter."""
    whole = season.run("adaptive", season.problem, season.units)
    for week in np.arange(4) * season.weeks // 4:
        past = season.run("adaptive", season.problem, season.units[:, :week])
        low, _, high = season_outlook(past, "adaptive", "sales").cost
        yield low <= whole.cost.sum() <= high


def ranges(folder, lines):
    print(f"{'':18}{'next week':>10}{'rest':>10}{'largest tenth: both':>20}{'outlook':>10}")
    held, outlooks = [], []
    for name in dict.fromkeys(line["set"] for line in lines):
        own = [line for line in lines if line["set"] == name]
        season = season_of(folder, own[0])
        weekly, rest, size = parts_inside(season.problem, season.units)
        is_large = size >= np.quantile(size, 0.9, axis=1, keepdims=True)
        groups = (season_of(folder, line, g) for line in own for g in range(MOST_OUTLOOKS))
        outlooks.append([inside for each in groups if each for inside in outlooks_held(each)])
        parts = weekly, rest, weekly[is_large], rest[is_large], outlooks[-1]
        held.append([np.mean(part) for part in parts])
        print(f"{name:18}" + "".join(f"{share:10.0%}" for share in held[-1]), flush=True)
    print(f"{'mean':18}" + "".join(f"{share:10.0%}" for share in np.mean(held, axis=0)))
    print("target: 72% to 88%")


def main(folder, *flags):
    with (Path(folder) / "rivals.csv").open(encoding="utf-8") as file:
        lines = list(csv.DictReader(file))
    (ranges if "--ranges" in flags else costs)(Path(folder), lines)


if __name__ == "__main__":
    main(*sys.argv[1:])
