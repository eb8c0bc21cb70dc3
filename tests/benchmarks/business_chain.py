"""Simulated chains with forecasts, receipts, events and trucks, lived week by week.

    python -m tests.benchmarks.business_chain [--paid | --speed]

Each policy has the same tables and sees only what it sold. Times are processor time.
--paid sets "Stock is paid for" to yes.
"""

import sys
import time
from dataclasses import replace

import numpy as np
from scipy.stats import t

from slcp_xl.planning import build_season, plan_season
from tests.business_chain import business_chain

POLICIES = ("adaptive", "cover", "heuristic", "rule")
KINDS = {
    "ordinary": {},
    "scarce stock": {"supply": 0.8},
    "ample stock": {"supply": 2.0},
    "slow sellers": {"size": 12, "delivery_cost": 15},
    "dear trucks": {"delivery_cost": 150},
    "scarce, very dear trucks": {"size": 30, "supply": 0.6, "delivery_cost": 400},
    "no history": {},
}
SEEDS = range(1000, 1008)


def lead(ours, theirs):
    """As a share of their profit, with a 95% interval over the chains."""
    more = (ours - theirs) / theirs.mean()
    reach = t.ppf(0.975, len(more) - 1) * more.std(ddof=1) / np.sqrt(len(more))
    return f"{more.mean():+7.1%} ({more.mean() - reach:+.1%} to {more.mean() + reach:+.1%})"


def profits(**settings):
    print(f"{'adaptive earns more than':26}" + "".join(f"{name:28}" for name in POLICIES[1:]))
    everything = []
    for kind, (name, shape) in enumerate(KINDS.items()):
        chains = [business_chain(seed + 100 * kind, **shape) for seed in SEEDS]
        if name == "no history":
            chains = [chain.in_its_first_season() for chain in chains]
        earned = [[c.lived_under(p, **settings).profit.sum() for c in chains] for p in POLICIES]
        earned = np.array(earned)
        everything.append(earned / earned[1].mean())  # so that each kind has an equal say
        print(f"{name:26}" + "".join(f"{lead(earned[0], rival):28}" for rival in earned[1:]))
    ours, *rivals = np.hstack(everything)
    print(f"{'all':26}" + "".join(f"{lead(ours, rival):28}" for rival in rivals))
    print(f"{'chains won':26}" + "".join(f"{(ours > rival).sum():7}{'':21}" for rival in rivals))


def seconds(chain, policy, **settings):
    """From the tables as read to week 8's shipments."""
    tables = chain.inputs(chain.demand[:, :7], policy=policy, **settings)
    start = time.process_time()
    plan_season(build_season(tables))
    return time.process_time() - start


def speed():
    print(f"{'rows':>7} {'policy':10}{'nothing on':>12}{'everything':>12}{'ratio':>7}")
    plain_costs = {"price": 45, "cost": 20, "salvage": 10, "shipping_cost": 10, "lead_time": 1}
    seconds(business_chain(0), "adaptive")  # imports
    for products in (50, 200, 800):
        chain = business_chain(1, products=products, stores=100)
        for policy in POLICIES[:3]:
            plain = seconds(replace(chain, tables={}), policy, **plain_costs)
            full = seconds(chain, policy)
            print(
                f"{len(chain.demand):7,} {policy:10}{plain:11.2f}s{full:11.2f}s{full / plain:7.1f}"
            )


if __name__ == "__main__":
    is_paid = "yes" if "--paid" in sys.argv else "no"
    speed() if "--speed" in sys.argv else profits(stock_is_paid=is_paid)
