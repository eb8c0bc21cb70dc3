"""How the season may end: simulated from the adaptive forecast, and replayed under any policy."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.policy import in_order
from slcp_xl.core.adaptive.production import best_production
from slcp_xl.core.adaptive.sampling import sample_rows
from slcp_xl.core.adaptive.simulation import Simulation
from slcp_xl.core.arrays import Floats, Ints, nearest, ratio
from slcp_xl.core.replay import Replay

CHANCES = (0.1, 0.5, 0.9)
_MOST_ROWS, _FEWEST_PRODUCTS = 400, 10
_CELLS = 100_000  # paths × rows × weeks, which is what the time depends on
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
    problem, order = past.problem, in_order(past.problem)
    model = Model.learn(problem.only(order))
    chosen = sample_rows(problem.product[order], _MOST_ROWS, _FEWEST_PRODUCTS)
    rows, product = order[chosen], problem.product[order]

    size = model.level.expected_demand + np.maximum(past.sold + past.short, 0).sum(axis=1)[order]
    share = ratio(
        np.bincount(product[chosen], size[chosen], product[-1] + 1), np.bincount(product, size)
    )
    warehouse = problem.warehouse[: len(share)]
    sample = replace(problem.only(rows), warehouse=np.where(share > 0, warehouse, 0) * share)
    paths = int(np.clip(_CELLS // (len(rows) * problem.weeks), _FEWEST_PATHS, _MOST_PATHS))
    simulation = Simulation(sample, model[chosen], past, rows, observe, paths)
    ends = simulation.run(policy)

    def whole_table(by_path: Floats) -> Floats:
        return np.quantile(by_path, CHANCES, axis=0) * (size.sum() / size[chosen].sum())

    lost_so_far = past.shortages[order]
    cost_of_lost = problem.costs.understock[order] @ lost_so_far
    units_to_make = None
    if past.sold.shape[1] == 0:
        unlimited = simulation.run(policy, True) if np.isfinite(warehouse).any() else ends
        made = best_production(unlimited, paths)
        units_to_make = _for_every_product(
            made, problem.costs.critical_ratio[order], model, product, chosen
        )
    return Outlook(
        cost=whole_table(ends.cost.reshape(paths, -1).sum(axis=1)) + cost_of_lost,
        returns=whole_table(ends.returns.reshape(paths, -1).sum(axis=1)),
        shortages=whole_table(ends.shortages.reshape(paths, -1).sum(axis=1)) + lost_so_far.sum(),
        weekly_demand=whole_table(simulation.demand.sum(axis=1)),
        units_to_make=units_to_make,
        paths=paths,
        rows_simulated=len(rows),
    )


def _for_every_product(
    made: Floats, critical_ratio: Floats, model: Model, product: Ints, chosen: Ints
) -> Floats:
    """Scale what the `chosen` rows' products should make by each row's rough newsvendor share."""
    level, score = model.level, ndtri(critical_ratio.clip(0.001, 0.999))
    rough = np.exp(level.mean + level.own / 2 + score * np.sqrt(level.shared))
    rough *= critical_ratio > 0
    simulated, member = np.unique(product[chosen], return_inverse=True)
    rough_simulated = np.bincount(member, rough[chosen])
    factor = np.full(product[-1] + 1, ratio(made.sum(), rough_simulated.sum()))
    factor[simulated] = ratio(made, rough_simulated)
    return nearest(factor * np.bincount(product, rough))
