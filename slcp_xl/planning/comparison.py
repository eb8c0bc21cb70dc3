"""The backtest: what a finished season would have cost under each policy."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import product

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, ratio
from slcp_xl.core.foresight import perfect_foresight_cost
from slcp_xl.core.lost_sales.estimate import LostSales
from slcp_xl.core.policies import POLICY_NAMES
from slcp_xl.core.problem import Problem
from slcp_xl.core.replay import Records, Replay
from slcp_xl.messages import InputError, Note, counted, warnings_first
from slcp_xl.planning.holdout import Folds
from slcp_xl.planning.saving import Earning, Saving, clusters_of, earning_of, saving_of
from slcp_xl.planning.season import Season
from slcp_xl.planning.shelf_notes import on_judging
from slcp_xl.planning.warehouse import IF_PAID_FOR
from slcp_xl.progress import tracked
from slcp_xl.settings import SETTINGS

_LARGE = 5000  # rows, above which no replay is made that the question can do without


@dataclass(frozen=True)
class Outcome:
    """How each row's season ended."""

    cost: Floats
    shipped: Floats
    returns: Floats
    shortages: Floats
    shipments: Floats
    revenue: Floats
    margin: Floats  # revenue less the cost of what was sold
    profit: Floats
    deliveries: Floats
    warehouse_left: Floats


@dataclass(frozen=True)
class _Averaged(Outcome):
    """The mean over several accounts of the demand that empty shelves missed."""

    cost_by_account: Floats
    profit_by_account: Floats


_KINDS = [field.name for field in fields(Outcome)]
_COST, _PROFIT, _DELIVERIES = map(_KINDS.index, ("cost", "profit", "deliveries"))


@dataclass(frozen=True)
class Backtest:
    season: Season
    outcomes: dict[str, Outcome]  # of the policies asked for
    actual: Outcome | None  # under the recorded shipments
    notes: Sequence[Note]
    cover: Outcome | None = None  # asked for or not, unless one policy is run on a large table

    @property
    def shown(self) -> dict[str, Outcome]:
        return self.outcomes | ({"cover": self.cover} if self.cover else {})

    @property
    def lost_sales(self) -> LostSales | None:
        return self.season.lost_sales if self.actual else None

    @property
    def baseline(self) -> str:
        """What savings are measured against: the 125% rule, or else the first policy asked for."""
        return "rule" if "rule" in self.outcomes else next(iter(self.outcomes))

    @cached_property
    def perfect_foresight(self) -> float:
        bounds = [perfect_foresight_cost(units, self.season.problem) for units in self._demands]
        return float(np.mean(bounds))

    def fill_rate(self, outcome: Outcome) -> float:
        demand = np.mean([units.sum(where=units > 0) for units in self._demands])
        return 1 - float(ratio(outcome.shortages.sum(), demand))

    def saving(self, outcome: Outcome, over: Outcome) -> Saving:
        if outcome is over:
            return Saving(0.0, 0.0, 0.0)
        return saving_of(_costs(outcome), _costs(over), self._clusters)

    def earning(self, outcome: Outcome, over: Outcome) -> Earning:
        return earning_of(_profits(outcome), _profits(over), self._clusters)

    @cached_property
    def cheapest(self) -> str:
        """Of the policies asked for."""
        return self._ranked_by(lambda outcome: outcome.cost.sum())[0]

    @cached_property
    def most_profitable(self) -> str:
        return self._ranked[0]

    @cached_property
    def is_judged_by_profit(self) -> bool:
        """Whether cost tells only part of the story, as it does not see stock left unshipped."""
        wholes = [outcome.cost.sum() + outcome.profit.sum() for outcome in self.shown.values()]
        return not np.allclose(wholes, wholes[0], rtol=1e-9, atol=1e-6)

    @cached_property
    def recommended(self) -> str | None:
        """The most profitable policy, or None where the data cannot tell it from another."""
        is_clear = len(self.outcomes) > 1 and self._clusters.any() and not self._as_good
        return self.most_profitable if is_clear else None

    @cached_property
    def recommendation(self) -> str:
        (verdict, rival), best = self._verdict(), self.most_profitable
        if self.cover and "cover" not in (best, rival):
            margin = self._said(self._lead(self.cover), "cover")
            verdict += f" Against the weeks-of-cover rule, {best} {margin}."
        cheapest, richest = self.outcomes[self.cheapest], self.outcomes[best]
        if self.is_judged_by_profit and cheapest.cost.sum() < richest.cost.sum():
            verdict += f" {self.cheapest} has the lowest cost, but not the highest profit"
            if (unshipped := (cheapest.warehouse_left - richest.warehouse_left).sum()) >= 1:
                verdict += f": it leaves {unshipped:,.0f} more in the warehouse"
            verdict += "."
        return verdict

    def _verdict(self) -> tuple[str, str | None]:
        """The sentence, and the policy that it compares the best with."""
        best = self.most_profitable
        if len(self.outcomes) == 1:
            return f"Only {best} was asked for: add another policy to choose between them.", None
        if not self._worse:
            return f"Use {best}: every policy replayed {self._verb} the same.", None
        rival = next(iter(self._as_good or self._worse))
        margin = self._said(self._worse[rival], rival)
        if not self._clusters.any():
            return f"{best} {margin}, but one row is too little to choose by.", rival
        if not self._as_good:
            return f"Use {best}: it {margin}.", rival
        # One that ranks below a policy already ruled out is erratic, and no equal choice.
        is_next = rival == next(iter(self._worse))
        choice = f"Use {best} or {rival}" if is_next else f"{best} did best, but {rival} is erratic"
        return (
            f"{choice}: this season cannot tell them apart. {best} {margin}, a gap that may be "
            "chance."
        ), rival

    @property
    def _verb(self) -> str:
        return "earned" if self.is_judged_by_profit else "cost"

    def _said(self, lead: Saving | Earning, rival: str) -> str:
        return f"{self._verb} {lead.than(rival, with_interval=bool(self._clusters.any()))}"

    def _lead(self, over: Outcome) -> Saving | Earning:
        compare = self.earning if self.is_judged_by_profit else self.saving
        return compare(self.outcomes[self.most_profitable], over)

    def _loss(self, outcome: Outcome) -> float:
        return float(-outcome.profit.sum() if self.is_judged_by_profit else outcome.cost.sum())

    def _ranked_by(self, loss: Callable[[Outcome], float]) -> list[str]:
        default = SETTINGS["policy"].default
        return sorted(self.outcomes, key=lambda name: (loss(self.outcomes[name]), name != default))

    @cached_property
    def _ranked(self) -> list[str]:
        return self._ranked_by(self._loss)

    @cached_property
    def _worse(self) -> dict[str, Saving | Earning]:
        """The best policy's lead over each that did worse, the nearest first."""
        least, outcomes = self._loss(self.outcomes[self.most_profitable]), self.outcomes
        return {
            name: self._lead(outcomes[name])
            for name in self._ranked
            if self._loss(outcomes[name]) > least + 1e-6
        }

    @cached_property
    def _as_good(self) -> list[str]:
        return [name for name, lead in self._worse.items() if lead.low <= 0]

    @cached_property
    def _demands(self) -> list[Floats]:
        return _accounts_of_demand(self.season)

    @cached_property
    def _clusters(self) -> Ints:
        return clusters_of(self.season.problem)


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

    demands = _accounts_of_demand(season)
    yardstick = ["cover"] if len(set(policies)) > 1 or count <= _LARGE else []
    outcomes, conflicts = _replay_each(season, [*policies, *yardstick], parts, demands)
    notes += season.explain_conflicts(conflicts)

    actual = None
    if season.records.shipped is not None:
        records = Records(season.records.shipped, season.records.on_hand)
        lived = [_figures(season.run("rule", season.problem, d, records)) for d in demands]
        actual = _outcome(np.array(lived))
        notes += on_judging(season)
    ours = outcomes.get("adaptive")
    if (
        ours
        and ours.warehouse_left.any()
        and ours.shortages.any()
        and not season.values.is_set("stock_is_paid")
    ):
        left = counted(ours.warehouse_left.sum(), "unit")
        notes.append(Note(f"adaptive leaves {left} in the warehouse. {IF_PAID_FOR}"))
    asked = {name: outcomes[name] for name in policies}
    return Backtest(season, asked, actual, warnings_first(notes), outcomes.get("cover"))


def _accounts_of_demand(season: Season) -> list[Floats]:
    """The table, or where recorded shelves were empty, each account of the demand behind it."""
    if season.records.shipped is None or (lost := season.lost_sales) is None:
        return [season.units]
    accounts = range(len(lost.draws)) if season.problem.rows <= _LARGE else (0, -1)
    return [season.units + lost.table(account) for account in accounts]


def _replay_each(
    season: Season, names: list[str], parts: Iterable[tuple[Ints, Problem]], demands: list[Floats]
) -> tuple[dict[str, Outcome], Bools]:
    """Each policy's outcome, and the rows whose limits conflicted."""
    count = season.problem.rows
    # The policy that was lived saw only sales, so its rivals may see no more.
    observe = "sales" if len(demands) > 1 else None
    figures = {name: np.zeros((len(demands), len(_KINDS), count)) for name in names}
    conflicts = np.zeros(count, dtype=bool)
    on_board = {name: np.zeros((len(demands), count, season.weeks), bool) for name in names}
    for rows, problem in parts:
        for account, demand in enumerate(demands):
            units = demand if rows.size == count else demand[rows]
            for name in figures:
                result = season.run(name, problem, units, observe=observe)
                figures[name][account][:, rows] = _figures(result)
                conflicts[rows] |= result.conflicts
                if season.leave_one_out:
                    on_board[name][account, rows] = result.shipments > 0
                    if problem.trucks:
                        _charge(
                            figures[name][account], rows, -problem.trucks.cost * result.deliveries
                        )
    if season.leave_one_out:
        # Rows that were planned apart still ride together.
        for name, account in product(figures, range(len(demands))):
            whole = replace(result, problem=season.problem, shipments=1.0 * on_board[name][account])
            figures[name][account, _DELIVERIES] = whole.deliveries
            if trucks := season.problem.trucks:
                _charge(figures[name][account], np.arange(count), trucks.cost * whole.deliveries)
    return {name: _outcome(each) for name, each in figures.items()}, conflicts


def _charge(figures: Floats, rows: Ints, amount: Floats) -> None:
    figures[_COST, rows] += amount
    figures[_PROFIT, rows] -= amount


def _figures(result: Replay) -> tuple[Floats, ...]:
    return tuple(getattr(result, kind.replace("shipments", "shipment_count")) for kind in _KINDS)


def _outcome(figures: Floats) -> Outcome:
    """From figures by account, kind and row."""
    if len(figures) == 1:
        return Outcome(*figures[0])
    means = dict(zip(_KINDS, figures.mean(axis=0), strict=True))
    return _Averaged(
        **means, cost_by_account=figures[:, _COST], profit_by_account=figures[:, _PROFIT]
    )


def _costs(outcome: Outcome) -> Floats:
    return outcome.cost_by_account if isinstance(outcome, _Averaged) else outcome.cost


def _profits(outcome: Outcome) -> Floats:
    return outcome.profit_by_account if isinstance(outcome, _Averaged) else outcome.profit
