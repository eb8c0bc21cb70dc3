"""How the season may end: simulated from the adaptive forecast, and replayed under any policy."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.production import best_production
from slcp_xl.core.adaptive.sampling import sample_rows
from slcp_xl.core.adaptive.simulation import Simulation
from slcp_xl.core.arrays import Floats, Ints, nearest, ratio
from slcp_xl.core.problem import Problem
from slcp_xl.core.replay import Replay

CHANCES = (0.1, 0.5, 0.9)
_MOST_ROWS, _FEWEST_PRODUCTS = 400, 20
_CELLS = 100_000  # paths × rows × weeks, which is what the time depends on
_WORK_OF_A_FINITE_WAREHOUSE = 3
_FEWEST_PATHS, _MOST_PATHS = 40, 400


@dataclass(frozen=True)
class Outlook:
    """Each range is its 10%, 50% and 90% points. Totals include the weeks already past."""

    cost: Floats
    returns: Floats
    shortages: Floats
    weekly_demand: Floats  # of all rows together: the three points, by remaining week
    units_to_make: Floats | None  # by product code, besides opening stock; None once selling
    paths: int
    rows_simulated: int  # where fewer than all, the figures are scaled up from them


def season_outlook(past: Replay, policy: str, observe: str | None = None) -> Outlook:
    """From an unfinished season, replayed so far under `policy` and `observe`. It is seeded."""
    if past.coming is None:
        raise ValueError("The season is over, so it has no outlook.")
    order = past.problem.name_order
    problem = past.problem.only(order)
    model = Model.learn(problem)
    chosen = sample_rows(problem.product, _MOST_ROWS, _FEWEST_PRODUCTS)
    size = model.level.expected_demand + np.maximum(past.units, 0).sum(axis=1)[order]
    is_limited = np.isfinite(problem.warehouse).any()
    cells = _CELLS // _WORK_OF_A_FINITE_WAREHOUSE if is_limited else _CELLS
    paths = int(np.clip(cells // (len(chosen) * problem.weeks), _FEWEST_PATHS, _MOST_PATHS))
    sample = _with_share_of_warehouse(problem, chosen, size)
    simulation = Simulation(sample, model[chosen], past, order[chosen], observe, paths)
    ends = simulation.run(policy)

    def range_of(by_path: Floats) -> Floats:
        return np.quantile(by_path, CHANCES, axis=0) * ratio(size.sum(), size[chosen].sum())

    def range_of_total(by_row: Floats) -> Floats:
        return range_of(by_row.reshape(paths, -1).sum(axis=1))

    units_to_make = None
    if past.units.shape[1] == 0:
        unlimited = simulation.run(policy, unlimited=True) if is_limited else ends
        units_to_make = _for_all_rows(best_production(unlimited, paths), problem, model, chosen)
    lost_so_far = past.shortages[order]
    return Outlook(
        cost=range_of_total(ends.cost) + problem.costs.understock @ lost_so_far,
        returns=range_of_total(ends.returns),
        shortages=range_of_total(ends.shortages) + lost_so_far.sum(),
        weekly_demand=range_of(simulation.demand.sum(axis=1)),
        units_to_make=units_to_make,
        paths=paths,
        rows_simulated=len(chosen),
    )


def _with_share_of_warehouse(problem: Problem, chosen: Ints, size: Floats) -> Problem:
    whole, part = (
        np.bincount(problem.product[rows], size[rows], len(problem.warehouse))
        for rows in (slice(None), chosen)
    )
    warehouse = np.where(part > 0, problem.warehouse, 0.0) * ratio(part, whole)
    return replace(problem.only(chosen), warehouse=warehouse)


def _for_all_rows(made: Floats, problem: Problem, model: Model, chosen: Ints) -> Floats:
    """By product: what was `made` for the `chosen` rows, scaled by a rough newsvendor quantity."""
    level, chance, product = model.level, problem.costs.critical_ratio, problem.product
    score = ndtri(chance.clip(0.001, 0.999))
    rough = np.exp(level.mean + level.own / 2 + score * np.sqrt(level.shared)) * (chance > 0)
    simulated, member = np.unique(product[chosen], return_inverse=True)
    rough_simulated = np.bincount(member, rough[chosen])
    factor = np.full(len(problem.warehouse), ratio(made.sum(), rough_simulated.sum()))
    factor[simulated] = ratio(made, rough_simulated)
    return nearest(factor * np.bincount(product, rough, len(factor)))
