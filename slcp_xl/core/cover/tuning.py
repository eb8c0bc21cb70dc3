"""The rule's numbers, chosen one at a time for the least cost in a replay of the history."""

from dataclasses import replace
from itertools import chain

import numpy as np

from slcp_xl.core.arrays import Floats, floats
from slcp_xl.core.cover.rule import Cover, Rule
from slcp_xl.core.prior import Prior
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.rehearsal import rehearsal, sample, side_by_side
from slcp_xl.core.replay import replay
from slcp_xl.core.triangle import Triangle

_MOST_CELLS = 24_000  # rows × weeks of the history that are replayed
_ROUNDS = 3
_CUT_SHORT = (0.3, 1.0, 1.0, 1.0)  # parts of the first shipment that rows in turn get
_OPTIONS = {
    "first": (0.04, 0.08, 0.13, 0.19, 0.26, 0.35, 0.45, 0.58, 0.75, 1.0, 1.4),
    "rest": (0.4, 0.6, 0.75, 0.9, 1.05, 1.3),
    "safety": (0.6, 0.9, 1.2, 1.5, 2.0, 3.0),
    "weeks": (1, 1.5, 2, 3, 5, 8, 26),
    "memory": (0.0, 0.3, 0.55, 0.8, 1.0),
    "pooling": (0.0, 0.25, 0.5, 0.75),
}
# Small, frequent shipments and large, rare ones are two valleys, so the search starts in each.
_STARTS = (
    {"first": 0.19, "rest": 0.75, "safety": 1.2, "weeks": 1.5, "memory": 0.3, "pooling": 0.25},
    {"first": 0.45, "rest": 0.9, "safety": 1.5, "weeks": 5, "memory": 0.8, "pooling": 0.5},
)


def tuned_rule(problem: Problem, history: History) -> Rule:
    """One rule for all rows. It sees only what its stock could have sold, as in a real season."""
    rows = sample(history, _MOST_CELLS // problem.weeks)
    usual = Prior(history, problem.product, problem.retailer).foreseen()[rows]
    past = history[rows]
    trial, units = rehearsal(problem, past, Triangle(usual, usual, usual)), past.units.clip(min=0)
    # The replay has no limits. Where the season's may cut a first shipment, top-ups must work too.
    is_limited = np.isfinite(problem.warehouse).any() or np.isfinite(problem.sizes.capacity).any()
    served = np.resize(_CUT_SHORT if is_limited else 1.0, trial.rows)
    best, known = list(_STARTS), dict[tuple[float, ...], float]()

    def cost(rule: dict[str, float]) -> float:
        return known[tuple(rule.values())]

    for name in [*_OPTIONS] * _ROUNDS:
        # The present rule comes first, so that it wins a tie.
        nearby = [[rule, *(rule | {name: value} for value in _OPTIONS[name])] for rule in best]
        new = {key: r for r in chain(*nearby) if (key := tuple(r.values())) not in known}
        if new:
            known.update(zip(new, _costs(trial, units, served, [*new.values()]), strict=True))
        best = [min(rules, key=cost) for rules in nearby]
    return Rule(**{name: floats(value) for name, value in min(best, key=cost).items()})


def _costs(trial: Problem, units: Floats, served: Floats, rules: list[dict[str, float]]) -> Floats:
    """All the rules in one replay, each on a copy of the rows with products of its own."""
    which, rows = np.divmod(np.arange(len(rules) * trial.rows), trial.rows)
    copies = side_by_side(trial, len(rules))
    rule = Rule(**{name: floats([each[name] for each in rules])[which] for name in _OPTIONS})
    rule = replace(rule, first=rule.first * served[rows])
    result = replay(copies, Cover(copies, rule, copies.expected), units[rows], observe="sales")
    return np.asarray(np.bincount(which, result.cost))
