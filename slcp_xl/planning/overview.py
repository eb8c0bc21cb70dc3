"""How the season is going for each product. It adds up the forecasts of the plan's own rows."""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, nearest, ratio
from slcp_xl.core.events.lift import Lift, season_factor
from slcp_xl.core.problem import Problem
from slcp_xl.core.receipts import to_come_in_time
from slcp_xl.planning.flow import by_week, draw_down, sells_above, will_supply
from slcp_xl.planning.plan import Plan

OFF_PLAN = 0.25  # this far above its plan a product is a hit, and this far below a flop
_FEWEST_TO_COMPARE = 3
_WORTH_REORDERING = 0.1  # of the demand still to come; less is within the forecast's noise


@dataclass(frozen=True)
class Overview:
    """By product code. Stock is as it will be once this week's shipments have left."""

    weekly: Floats  # by week too: sales so far, and then the forecast
    observed: int
    is_pace_known: bool  # from a history; without one, a slow start and a poor season look alike
    sold: Floats
    planned: Floats  # the season's demand, as expected before it
    planned_so_far: Floats
    demand_so_far: Floats  # with the sales that empty shelves missed
    doubt_so_far: Floats  # how far off the estimate of those may be
    expected: Floats  # the season's demand, as expected now
    ship_now: Floats
    in_stores: Floats  # on the shelf or on the way
    in_warehouse: Floats  # inf where there is no limit
    to_receive: Floats  # by the warehouse, after the coming week
    leftovers: Floats  # in the stores and the warehouse
    shortfall: Floats  # what the stores could still sell above cost, and the warehouse lacks
    reorder: Floats  # the same in whole cases, where it is beyond the forecast's noise

    @property
    def stock(self) -> Floats:
        return self.in_stores + np.nan_to_num(self.in_warehouse, posinf=0.0)

    @property
    def sell_through(self) -> Floats:
        return ratio(self.sold, self.sold + self.stock, otherwise=np.nan)

    @property
    def against_plan(self) -> Floats:
        return ratio(self.demand_so_far, self.planned_so_far, otherwise=np.nan) - 1

    @property
    def is_hit(self) -> Bools:
        return self._surely_against_plan >= OFF_PLAN

    @property
    def is_flop(self) -> Bools:
        return self._surely_against_plan <= -OFF_PLAN

    @property
    def _surely_against_plan(self) -> Floats:
        """0 within counting noise, or the doubt about lost sales. At an unknown pace, a product
        must stand out from the rest, and its season's forecast must point the same way."""
        change = np.nan_to_num(self.against_plan)
        if not self.is_pace_known:
            views = [change, 2 * (ratio(self.expected, self.planned, otherwise=1.0) - 1)]
            if len(change) >= _FEWEST_TO_COMPARE:
                views.append(ratio(1 + change, 1 + np.median(change), otherwise=1.0) - 1)
            change = np.clip(0.0, np.min(views, axis=0), np.max(views, axis=0))
        gap = np.abs(self.demand_so_far - self.planned_so_far) - np.abs(self.doubt_so_far)
        return np.where(gap > 2 * np.sqrt(self.planned_so_far), change, 0.0)

    def cover(self, stock: Floats) -> Floats:
        return weeks_of_cover(stock, self.weekly[:, self.observed :])

    def total(self) -> "Overview":
        """All products as one."""
        arrays = {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        sums = {name: values.sum(axis=0, keepdims=True) for name, values in arrays.items()}
        return replace(self, **sums)


def overview_of(plan: Plan) -> Overview:
    season, result, advice = plan.season, plan.replay, plan.advice
    problem, warehouse = season.problem, plan.warehouse_left

    def by_product(by_row: Floats) -> Floats:
        return np.asarray(np.bincount(problem.product, by_row, len(warehouse)), dtype=float)

    so_far = season.units.sum(axis=1) + estimated_lost(plan)
    stock = result.on_hand + result.in_transit + plan.ship_now
    weeks = [by_product(week) for week in result.sold.T]
    rest, unsold, lacking = np.zeros(problem.rows), stock, np.zeros(len(warehouse))
    unshipped = warehouse + plan.still_to_arrive
    if advice and (coming := result.coming):
        demand, rest, forecast = coming.proposal.rest, advice.rest_of_season, forecast_by_week(plan)
        weeks += [by_product(week) for week in forecast.T]
        unsold = (stock - demand.expected_sales(stock)).clip(0, stock)
        # Demand before the next delivery can arrive is met from this stock or not at all.
        selling = demand.expected_sales(np.maximum(stock, advice.forecast))
        planned, worth_buying = (
            draw_down(problem, forecast, selling, warehouse, supplied)
            for supplied in (
                will_supply(coming, plan.policy),
                sells_above(coming, problem.costs.cost),
            )
        )
        unshipped = planned.spare + plan.still_to_arrive - to_come_in_time(problem, season.observed)
        lacking = worth_buying.unmet.sum(axis=1) - worth_buying.spare
    expected = by_product(so_far + rest)
    pack = np.ones(len(warehouse))
    np.maximum.at(pack, problem.product, problem.sizes.pack)
    is_short = lacking > _WORTH_REORDERING * by_product(rest)
    return Overview(
        weekly=np.column_stack(weeks),
        observed=season.observed,
        is_pace_known=problem.history is not None or season.is_over,
        sold=by_product(result.sold.sum(axis=1)),
        planned=nearest(by_product(problem.expected * season_factor(problem))),
        planned_so_far=by_product(problem.expected * _share_so_far(plan) * _uplift_so_far(plan)),
        demand_so_far=by_product(so_far),
        doubt_so_far=by_product(_doubt_of_lost(plan)),
        expected=nearest(expected),
        ship_now=by_product(plan.ship_now),
        in_stores=by_product(stock),
        in_warehouse=warehouse,
        to_receive=plan.still_to_arrive,
        leftovers=nearest(by_product(unsold) + np.nan_to_num(unshipped, posinf=0.0)),
        shortfall=nearest(lacking.clip(min=0)),
        reorder=nearest(np.where(is_short, lacking, 0.0) / pack) * pack,
    )


def estimated_lost(plan: Plan) -> Floats:
    """By row: the demand that is not in the sales table, as the shelf was empty."""
    lost = plan.lost_sales
    return lost.by_row.mean(axis=0) if lost else np.zeros(plan.season.problem.rows)


def _doubt_of_lost(plan: Plan) -> Floats:
    lost = plan.lost_sales
    return (lost.by_row[-1] - lost.by_row[0]) / 2 if lost else np.zeros(plan.season.problem.rows)


def weeks_of_cover(stock: Floats, forecast: Floats) -> Floats:
    """How many weeks of `forecast` the stock meets, and then how many of its average week.

    NaN where the stock has no limit, or less than a unit is still to sell.
    """
    to_come, stock = forecast.sum(axis=1), np.where(np.isinf(stock), np.nan, stock)
    left = stock[:, None] - (forecast.cumsum(axis=1) - forecast)  # as each week opens
    within = np.where(left > 0, ratio(left, forecast, otherwise=1.0).clip(max=1), 0.0).sum(axis=1)
    beyond = ratio((stock - to_come).clip(min=0) * forecast.shape[1], to_come)
    return np.where(to_come >= 1, within + beyond, np.nan)


def _share_so_far(plan: Plan) -> Floats:
    """Of each row's season: by the history's curve, or else by the outlook for all rows."""
    season, problem = plan.season, plan.season.problem
    share_by = problem.regression.share_by
    if problem.history is None and season.observed:
        weekly = season.units.sum(axis=0)
        if lost := plan.lost_sales:
            weekly = weekly + lost.table(len(lost.draws) // 2).sum(axis=0)
        weekly = np.append(weekly, plan.outlook.weekly_demand[1] if plan.outlook else []).clip(
            min=0
        )
        weekly = ratio(weekly, _common_uplift(problem))
        share_by = ratio(np.append(0, weekly.cumsum()), weekly.sum(), otherwise=1.0)
    missed = share_by[problem.calendar.start]
    return ratio(share_by[season.observed] - missed, 1 - missed, otherwise=1.0).clip(min=0)


def _uplift_so_far(plan: Plan) -> Floats | float:
    problem = plan.season.problem
    lift = Lift.of(problem)
    return lift.factor(problem.calendar.start, plan.season.observed) if lift else 1.0


def _common_uplift(problem: Problem) -> Floats:
    """By week, for all rows together."""
    if problem.events is None:
        return np.ones(problem.weeks)
    size = problem.prior.mean
    return ratio(size @ problem.events.uplift, size.sum(), otherwise=1.0)


def forecast_by_week(plan: Plan) -> Floats:
    """By row and remaining week, on the outlook's curve."""
    assert plan.replay.coming
    assert plan.outlook
    uplift = _common_uplift(plan.season.problem)[plan.season.observed :]
    return by_week(plan.replay.coming, ratio(plan.outlook.weekly_demand.mean(axis=0), uplift))
