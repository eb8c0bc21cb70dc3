"""The backtest: what a finished season would have cost under each policy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.foresight import perfect_foresight_cost
from slcp_xl.core.policies import POLICY_NAMES
from slcp_xl.core.problem import Problem
from slcp_xl.core.replay import Records, Replay
from slcp_xl.messages import InputError, Note, warnings_first
from slcp_xl.planning.holdout import Folds
from slcp_xl.planning.season import Season
from slcp_xl.progress import tracked
from slcp_xl.settings import SETTINGS

INTERVAL = 0.9
_RESAMPLES = 2000
_MOST_CLUSTERS = 500  # more are pooled, which keeps a total's variance and bounds the work
_FEWEST_PRODUCTS_TO_RESAMPLE = 10


@dataclass(frozen=True)
class Outcome:
    """How each row's season ended."""

    cost: Floats
    shipped: Floats
    returns: Floats
    shortages: Floats
    shipments: Floats


@dataclass(frozen=True)
class Saving:
    """A share of another policy's cost, with its bootstrap interval."""

    share: float
    low: float
    high: float


@dataclass(frozen=True)
class Backtest:
    season: Season
    outcomes: dict[str, Outcome]
    actual: Outcome | None  # under the recorded shipments
    notes: Sequence[Note]

    @property
    def baseline(self) -> str:
        """What savings are measured against: the 125% rule, or else the first policy asked for."""
        return "rule" if "rule" in self.outcomes else next(iter(self.outcomes))

    @cached_property
    def perfect_foresight(self) -> float:
        problem, units = self.season.problem, self.season.units
        return float(perfect_foresight_cost(units, problem.costs, problem.opening_stock).sum())

    def fill_rate(self, outcome: Outcome) -> float:
        units = self.season.units
        return 1 - float(ratio(outcome.shortages.sum(), units.sum(where=units > 0)))

    def saving(self, outcome: Outcome, over: Outcome) -> Saving:
        if outcome is over:
            return Saving(0.0, 0.0, 0.0)
        cost, other = (np.bincount(self._clusters, each.cost) for each in (outcome, over))
        draws = np.random.default_rng(0).integers(len(cost), size=(_RESAMPLES, len(cost)))
        shares = ratio((other - cost)[draws].sum(axis=1), other[draws].sum(axis=1))
        low, high = np.quantile(shares, [(1 - INTERVAL) / 2, (1 + INTERVAL) / 2])
        return Saving(float(ratio(other.sum() - cost.sum(), other.sum())), float(low), float(high))

    @cached_property
    def recommendation(self) -> str:
        cost = {name: float(outcome.cost.sum()) for name, outcome in self.outcomes.items()}
        ranked = sorted(cost, key=lambda name: (cost[name], name != SETTINGS["policy"].default))
        best = ranked[0]
        if len(ranked) == 1:
            return f"Only {best} was replayed: add another policy to compare it with."
        rival = next((name for name in ranked if cost[name] > cost[best]), None)
        if rival is None:
            return f"Use {best}: every policy replayed cost the same."
        saving = self.saving(self.outcomes[best], self.outcomes[rival])
        margin = f"{saving.share:.0%} less than {rival}"
        if self._clusters.max() == 0:
            return f"{best} cost {margin}, but one row is too little to choose by."
        margin += f" ({INTERVAL:.0%} interval {saving.low:.0%} to {saving.high:.0%})"
        if saving.low > 0:
            return f"Use {best}: it cost {margin}."
        return f"Use {best} or {rival}: {best} cost {margin}, a gap that may be chance."

    @cached_property
    def _clusters(self) -> Ints:
        """What is resampled. A product's rows rise and fall together, so they stay together."""
        problem = self.season.problem
        if len(self.season.product_names) >= _FEWEST_PRODUCTS_TO_RESAMPLE:
            return problem.product % _MOST_CLUSTERS
        return problem.name_order.argsort() % _MOST_CLUSTERS


def backtest(season: Season, policies: Sequence[str] = POLICY_NAMES) -> Backtest:
    """Replay a finished season from its start under each policy."""
    if not season.is_over:
        raise InputError(
            f"{season.inputs.sales.name}: policies can be compared only on a finished season, and "
            f"this one has sales for {season.observed} of its {season.weeks} weeks. If it has "
            f"ended, set {SETTINGS['weeks'].mention} or {SETTINGS['through_week'].mention}."
        )
    notes, count = [*season.notes], season.problem.rows
    parts: Iterable[tuple[Ints, Problem]] = [(np.arange(count), season.problem)]
    if season.leave_one_out:
        folds = Folds(season)
        parts, notes = tracked(folds, "Leaving out"), notes + folds.notes

    figures = {name: np.zeros((5, count)) for name in policies}
    conflicts = np.zeros(count, dtype=bool)
    for rows, problem in parts:
        units = season.units if rows.size == count else season.units[rows]
        for name in figures:
            result = season.run(name, problem, units)
            figures[name][:, rows] = _figures(result)
            conflicts[rows] |= result.conflicts
    notes += season.explain_conflicts(conflicts)

    actual = None
    if season.records.shipped is not None:
        records = Records(season.records.shipped, season.records.on_hand)
        actual = Outcome(*_figures(season.run("rule", season.problem, season.units, records)))
        text = (
            "The recorded shipments are judged on sales, which hide the demand that they missed: "
            "their real cost may be higher."
        )
        notes.append(Note(text))
    outcomes = {name: Outcome(*by_row) for name, by_row in figures.items()}
    return Backtest(season, outcomes, actual, warnings_first(notes))


def _figures(result: Replay) -> tuple[Floats, ...]:
    return result.cost, result.shipped, result.returns, result.shortages, result.shipment_count
