"""How the season may end: simulated from the adaptive forecast, and replayed under any policy."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.decision.policy import Knowledge
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.adaptive.knowledge import learn
from slcp_xl.core.adaptive.outlook.production import best_production, for_all_rows
from slcp_xl.core.adaptive.outlook.sample import CHANCES, Sample
from slcp_xl.core.adaptive.outlook.simulation import Simulation
from slcp_xl.core.arrays import Floats, ratio
from slcp_xl.core.policies.adaptive import InAnyOrder
from slcp_xl.core.problem import Problem
from slcp_xl.core.replay import Replay

__all__ = ["CHANCES", "Outlook", "season_outlook"]


@dataclass(frozen=True)
class Outlook:
    """Each range is its 10%, 50% and 90% points. Totals include the weeks already past."""

    cost: Floats
    returns: Floats
    shortages: Floats
    revenue: Floats
    margin: Floats
    profit: Floats
    deliveries: Floats
    warehouse_left: Floats
    weekly_demand: Floats  # of all rows together: the three points, by remaining week
    units_to_make: Floats | None  # by product code, besides opening stock; None once selling
    paths: int
    rows_simulated: int  # where fewer than all, the figures are scaled up from them


def season_outlook(past: Replay, policy: str, observe: str | None = None) -> Outlook:
    """From an unfinished season, replayed so far under `policy` and `observe`. It is seeded."""
    if past.coming is None:
        raise ValueError("The season is over, so it has no outlook.")
    order, observed = past.problem.name_order, past.units.shape[1]
    problem = past.problem.only(order)
    knowledge = _knowledge(past, problem) if policy == "adaptive" else None
    model = knowledge.model if knowledge else Model.learn(problem)
    to_come = past.coming.proposal.rest.mean[order] if knowledge else None
    sample = Sample(problem, model, np.maximum(past.units, 0).sum(axis=1)[order], to_come)
    rows = sample.rows
    simulation = Simulation(sample.problem, model[rows], past, order[rows], observe, sample.paths)
    planner = knowledge[rows] if knowledge else policy
    ends = simulation.run(planner)
    # Only what is still to come is scaled up: the rest is known for every row.
    so_far = replace(
        ends,
        units=ends.units[:, :observed],
        short=ends.short[:, :observed],
        shipments=ends.shipments[:, : observed + 1],
    )
    shipping, margin = ends.shipping_paid - so_far.shipping_paid, ends.margin - so_far.margin
    overstock, unshipped = ends.problem.costs.overstock, sample.by_size(ends.warehouse_left)

    def total(by_row: Floats) -> float:
        return float(by_row[order].sum())

    units_to_make = None
    if observed == 0:
        is_limited = np.isfinite(problem.warehouse).any()
        unlimited = simulation.run(planner, unlimited=True) if is_limited else ends
        made = for_all_rows(best_production(unlimited, sample.paths), problem, model.level, rows)
        units_to_make = np.maximum(made, np.bincount(past.problem.product, past.shipped, len(made)))
    cost = sample.range_of(overstock * ends.returns + ends.lost_margin + shipping)
    avoidable = sample.range_of(overstock * ends.returns + _avoidable_loss(ends) + shipping)
    room = model.unsteadiness * (1 - observed / problem.weeks)
    misfit = _with_misfit(avoidable, room) - avoidable
    profit = margin - overstock * (ends.returns + unshipped) - shipping
    in_step = policy == "adaptive" and problem.trucks is not None
    deliveries = sample.range_of_deliveries(ends.shipments[:, observed + 1 :] > 0, in_step)
    return Outlook(
        cost=cost + misfit + total(past.lost_margin + past.shipping_paid),
        returns=sample.range_of(ends.returns),
        shortages=sample.range_of(ends.shortages) + total(past.shortages),
        revenue=sample.range_of(ends.revenue - so_far.revenue) + total(past.revenue),
        margin=sample.range_of(margin) + total(past.margin),
        profit=np.sort(sample.range_of(profit) - misfit[::-1])
        + total(past.margin - past.shipping_paid),
        deliveries=deliveries + total(past.deliveries),
        warehouse_left=sample.range_of(unshipped),
        weekly_demand=np.column_stack([sample.range_of(week) for week in simulation.demand.T]),
        units_to_make=units_to_make,
        paths=sample.paths,
        rows_simulated=len(rows),
    )


def _knowledge(past: Replay, ordered: Problem) -> Knowledge:
    return past.policy.knowledge if isinstance(past.policy, InAnyOrder) else learn(ordered)


def _avoidable_loss(ends: Replay) -> Floats:
    """The lost margin, as far as the product had stock elsewhere. No forecast saves the rest."""
    product = ends.problem.product
    unsold = np.bincount(product, ends.returns + ends.warehouse_left)[product]
    share = ratio(unsold, np.bincount(product, ends.shortages)[product]).clip(max=1)
    share[np.isinf(ends.problem.warehouse[product])] = 1.0
    return np.asarray(ends.lost_margin * share * (ends.shipped > 0))


def _with_misfit(cost: Floats, room: float) -> Floats:
    """A range of costs, times a lognormal factor. `room` for misfit runs from 0 to 1."""
    if cost[1] <= 0:
        return cost
    mean, deviation = np.sqrt(room) * np.array(priors.COST_OF_MISFIT)
    scores, apart = ndtri(CHANCES), np.log(np.maximum(cost / cost[1], 1e-9))
    return np.asarray(
        cost[1] * np.exp(mean + np.sign(scores) * np.hypot(apart, deviation * scores))
    )
