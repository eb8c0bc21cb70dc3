"""What knowing the events saves on real sales.

    python -m tests.benchmarks.promotions FOLDER [--test] [--rotated] [POLICY...]

The folder has NAME_history.csv, NAME_test.csv, NAME_history_events.csv and NAME_test_events.csv.
Each season of the history is planned from its others. With --test, the test file is planned from
the whole history instead. Policies see only sales, at the paper's costs.

Where a season's few huge weeks fall decides much of its cost. --rotated averages that luck out: it
plans each season once for every week that it could begin with, and moves the events along.
"""

import csv
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from slcp_xl.planning import backtest
from tests.chains import NO_DEMAND
from tests.support import business, season, table

LEAD_TIMES = (0, 1)
POLICIES = ("adaptive", "cover", "heuristic")


def read(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def events_of(lines, *dropped):
    numbers = {"week", "uplift", "price"}
    return [
        {k: float(v) if k in numbers else v for k, v in line.items() if v and k not in dropped}
        for line in lines
    ]


def rows_of(lines):
    units = np.array([[v for k, v in line.items() if k.isdigit()] for line in lines], dtype=float)
    return units, [line["retailer"] for line in lines], [line["product"] for line in lines]


def history_of(lines):
    """As the reader gives it: each season's products under names of their own."""
    units, retailers, _ = rows_of(lines)
    products = [f"{line['product']} ({line['season']})" for line in lines]
    seasons = [line["season"] for line in lines]
    return replace(table("History", units, retailers, products), seasons=seasons)


def splits(history_file, on_test):
    """A name, then the past sales and events, then the planned ones."""

    def beside(name):
        return read(history_file.with_name(history_file.name.replace("_history", name)))

    past = read(history_file), beside("_history_events")
    if on_test:
        yield "test", *past, beside("_test"), beside("_test_events")
        return
    for name in sorted({line["season"] for line in past[0]}):
        others = ([line for line in lines if line["season"] != name] for lines in past)
        own = ([line for line in lines if line["season"] == name] for lines in past)
        yield f"season {name}", *others, *own


def seasons(folder, on_test, lead_time, shift=0):
    """A name, the season without its events, and the same with them."""
    settings = {"lead_time": lead_time, "observe": "sales", **NO_DEMAND}
    for path in sorted(folder.glob("*_history.csv")):
        for name, past, past_events, planned, events in splits(path, on_test):
            units, retailers, products = rows_of(planned)
            units, weeks = np.roll(units, shift, axis=1), units.shape[1]
            events = [e | {"week": (int(e["week"]) - 1 + shift) % weeks + 1} for e in events]
            rows = {"retailers": retailers, "products": products, "history": history_of(past)}
            known = business(events=events_of(events, "season"), past_events=events_of(past_events))
            blind = season(units, **rows, **settings)
            yield name, blind, season(units, business=known, **rows, **settings)


def costs(pair, policies):
    """By policy, season of the pair and product."""
    results, product = [backtest(each, policies).outcomes for each in pair], pair[0].problem.product
    return [[np.bincount(product, each[policy].cost) for each in results] for policy in policies]


def main(folder, *arguments):
    policies = [name for name in arguments if not name.startswith("--")] or POLICIES
    by_product = []

    def show(title, figures):
        for policy, (blind, knowing) in zip(policies, figures, strict=True):
            totals = f"{blind.sum():12,.0f}{knowing.sum():12,.0f}"
            savings = 1 - knowing.sum() / blind.sum(), 1 - np.median(knowing / blind)
            print(f"{title:24}{policy:10}{totals}" + "".join(f"{part:8.1%}" for part in savings))

    print(f"{'':34}{'not knowing':>12}{'knowing':>12}{'saving':>8}  in the median product")
    for lead_time in LEAD_TIMES:
        cases = partial(seasons, Path(folder), "--test" in arguments, lead_time)
        shifts = next(cases())[1].weeks if "--rotated" in arguments else 1
        for rotations in zip(*map(cases, range(shifts)), strict=True):
            name = rotations[0][0]
            by_product.append(np.mean([costs(pair, policies) for _, *pair in rotations], axis=0))
            show(f"{name}, lead time {lead_time}", by_product[-1])
    show("all", np.concatenate(by_product, axis=2))


if __name__ == "__main__":
    main(*sys.argv[1:])
