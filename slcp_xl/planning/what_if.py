"""How cost answers to prices (the paper's Tables 4 and 5), and the best threshold P."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, nearest, ratio
from slcp_xl.core.costs import Costs
from slcp_xl.core.events.lift import season_demand
from slcp_xl.core.newsvendor import (
    first_of_several,
    optimal_quantity,
    ships_once,
    too_small_for_several,
)
from slcp_xl.core.prior import Prior
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.rehearsal import (
    rehearsal,
    side_by_side,
    with_shares,
)
from slcp_xl.messages import InputError, Note
from slcp_xl.planning.season import Season

# Multiples of the user's own costs. On the paper's costs they give the grids of its two tables.
_MARGINS = (1.8, 1.0, 0.2)
_OVERSTOCKS = (0.5, 1.5)
_SHIPPING = (0.0, 1.5, 3.0, 4.5, 6.0, 7.5)
_FORTY_FIFTHS_OF_PRICE = (1, 15, 30, 44)

_FEWEST_ROWS, _MOST_ROWS, _MOST_CELLS = 200, 2000, 30_000  # cells are rows × weeks
_THRESHOLDS = np.arange(1, 101) / 100


@dataclass(frozen=True)
class Scenario:
    """One set of costs. Every field has an entry for each row."""

    costs: Costs
    optimal: Floats  # Q*
    first: Floats  # Q0
    ships_once: Bools  # the heuristic's choice
    single_cost: Floats
    multi_cost: Floats
    heuristic_cost: Floats
    must_ship_once: Bools  # Eq. 5 fails, whatever P is


@dataclass(frozen=True)
class Threshold:
    """The P of Eq. 15 that costs least over Table 4's scenarios, and the one in use."""

    best: float
    best_cost: float
    current: float
    current_cost: float
    judged_on: str

    @property
    def alpha(self) -> float:
        return 1 / self.best - 1


@dataclass(frozen=True)
class Sensitivity:
    prices: Sequence[Scenario]  # like Table 4
    extremes: Sequence[Scenario]  # like Table 5
    threshold: Threshold
    notes: Sequence[Note]


def has_finished_sales(season: Season) -> bool:
    return season.is_over or season.problem.history is not None


def sensitivity(season: Season) -> Sensitivity:
    """The tables replay this season if it is over, and else the history. P prefers the history."""
    if not has_finished_sales(season):
        raise InputError(
            f"{season.inputs.sales.name}: a sensitivity study replays finished seasons, and this "
            "one is not over. Give a history (--history)."
        )
    history, notes = season.problem.history, []
    cases = {}
    if season.is_over:
        cases["this season"] = season.problem, season.units
    if history is not None:
        cases["the history"] = _as_problem(history, season.problem), history.units
        notes.append(Note("The history is replayed with the costs and limits of a typical row."))
    most = int(np.clip(_MOST_CELLS // season.weeks, _FEWEST_ROWS, _MOST_ROWS))
    for name, (problem, units) in cases.items():
        if problem.rows > most:
            notes.append(Note(f"Only {most:,} rows of {name} are replayed, at even spacing."))
            cases[name] = _sample(problem, units, most)

    shown, judged = next(iter(cases)), next(reversed(cases))
    prices = {
        name: _replay(season, problem, units, list(_price_grid(problem.costs)))
        for name, (problem, units) in cases.items()
    }
    problem, units = cases[shown]
    extremes = _replay(season, problem, units, list(_extreme_grid(problem.costs)))
    notes.insert(0, Note(f"The tables replay {shown} under other costs."))
    threshold = _best_threshold(prices[judged], season.problem.alpha, judged)
    return Sensitivity(prices[shown], extremes, threshold, notes)


def _price_grid(base: Costs) -> Iterator[Costs]:
    overstocks = _OVERSTOCKS if base.overstock.any() else (1.0,)
    shippings = _SHIPPING if base.shipping.any() else (1.0,)
    for margin, overstock, shipping in product(_MARGINS, overstocks, shippings):
        price, salvage = (
            base.cost + margin * base.understock,
            base.cost - overstock * base.overstock,
        )
        yield Costs(price, base.cost, salvage, shipping * base.shipping)


def _extreme_grid(base: Costs) -> Iterator[Costs]:
    for overstock, understock in product(_FORTY_FIFTHS_OF_PRICE, repeat=2):
        if overstock + understock <= 45:
            cost = base.price - base.price * understock / 45
            yield Costs(base.price, cost, cost - base.price * overstock / 45, base.shipping)


def _replay(
    season: Season, problem: Problem, units: Floats, grid: Sequence[Costs]
) -> list[Scenario]:
    """Side by side as one table, in which each scenario has products and a warehouse of its own."""
    copies = np.tile(np.arange(problem.rows), len(grid))
    parts = zip(*((c.price, c.cost, c.salvage, c.shipping) for c in grid), strict=True)
    costs = Costs(*map(np.concatenate, parts))
    together = side_by_side(problem, len(grid))
    if events := together.events:
        # A markdown keeps its depth as a share of the scenario's price.
        scale = ratio(costs.price, together.costs.price, otherwise=1.0)[:, None]
        is_usual = events.price == together.costs.price[:, None]
        events = replace(
            events, price=np.where(is_usual, costs.price[:, None], events.price * scale)
        )
    together, demand = replace(together, costs=costs, events=events), season_demand(problem)
    by_policy = [
        season.run(policy, together, units[copies]).cost.reshape(len(grid), -1)
        for policy in ("single", "multi", "heuristic")
    ]
    return [
        Scenario(
            costs,
            nearest(optimal_quantity(demand, costs)),
            first_of_several(demand, costs),
            ships_once(demand, costs, problem.alpha),
            single,
            multi,
            heuristic,
            must_ship_once=too_small_for_several(demand, costs),
        )
        for costs, single, multi, heuristic in zip(grid, *by_policy, strict=True)
    ]


def _best_threshold(scenarios: Sequence[Scenario], alpha: float, judged_on: str) -> Threshold:
    current = 1 / (1 + alpha)
    candidates = np.append(_THRESHOLDS, current)
    totals = np.zeros_like(candidates)
    for case in scenarios:
        once = ratio(case.first, case.optimal, otherwise=1.0) >= candidates[:, None] - 1e-12
        totals += np.where(once | case.must_ship_once, case.single_cost, case.multi_cost).sum(1)
    # Costs are flat between the ratios that occur, so of equals take the smallest change.
    best = np.lexsort((np.abs(candidates - current), totals))[0]
    return Threshold(
        float(candidates[best]), float(totals[best]), current, float(totals[-1]), judged_on
    )


def _as_problem(history: History, problem: Problem) -> Problem:
    """The past seasons as rows to plan, each with the costs of the row of median price."""
    prior = Prior(history, problem.product, problem.retailer)
    typical = np.lexsort((problem.retailer, problem.product, problem.costs.price))[
        problem.rows // 2
    ]
    costs = problem.costs[np.full(len(history.units), typical)]  # real prices, for the tables
    return replace(rehearsal(problem, history, prior.past_triangles()), costs=costs)


def _sample(problem: Problem, units: Floats, most: int) -> tuple[Problem, Floats]:
    order = problem.name_order
    rows = order[np.linspace(0, problem.rows - 1, most).astype(np.int64)]
    return with_shares(problem, rows, problem.prior.mean), units[rows]
