"""Warnings that a policy's assumptions do not suit this season, each with its figure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import ratio
from slcp_xl.core.events.lift import deflated, season_demand
from slcp_xl.core.forecaster import one_week_forecasts
from slcp_xl.core.newsvendor import too_small_for_several
from slcp_xl.core.policies import PAPERS_POLICIES, create_policy
from slcp_xl.core.policy import Reason
from slcp_xl.core.prior import Prior
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.rehearsal import rehearsal, sample
from slcp_xl.core.replay import Replay, replay
from slcp_xl.core.store_size import PastSizes, is_same_within
from slcp_xl.core.triangle import Triangle
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.saving import clusters_of, saving_of
from slcp_xl.planning.season import Season
from slcp_xl.settings import SETTINGS

_REVIEWING = ("multi", "heuristic")
_UNLIKE_STORES = 4.0  # times, from the smallest tenth to the largest
_MISFIT, _MISFIT_OF_A_ROW = 0.5, 1.0  # of sales
_BEYOND_CHANCE = 3.0  # times counting noise
_MOST_ROWS_CHECKED = 50_000
_MANY = 0.2  # of the rows, or of their demand
_CELLS_REHEARSED, _CELLS_LEARNED_FROM, _FEWEST_REHEARSED = 1500, 4000, 5
_MOST_WEEKS_FOR_ADAPTIVE = 30
_CLEAR_SAVING = 0.1
_FAR_FROM_LATELY, _FEWEST_UNITS = 2.5, 50  # times; and of a product, beyond counting noise
_WELL_WORTH = 5  # times the shipping cost
_INSTEAD = f"Set {SETTINGS['policy'].mention} to"


def assumption_notes(season: Season, result: Replay) -> list[Note]:
    if season.policy == "adaptive" and season.problem.history is None:
        return [Note(text, warning=True) for text in _early_or_a_hit(season, result)]
    if season.is_over or season.policy not in PAPERS_POLICIES:
        return []
    checks = (
        _another_is_cheaper,
        _one_size_for_all,
        _beyond_highest,
        _table_2_misfits,
        _never_reviewed,
        _left_empty,
    )
    return [Note(text, warning=True) for check in checks for text in check(season, result)]


def _another_is_cheaper(season: Season, result: Replay) -> Iterator[str]:
    problem, history = season.problem, season.problem.history
    if history is None or season.policy != SETTINGS["policy"].default:
        return
    trial, past = _half_of(history, problem)
    if trial is None:
        return
    rivals = ["cover", "adaptive"] if problem.weeks <= _MOST_WEEKS_FOR_ADAPTIVE else ["cover"]
    cost = {
        name: replay(trial, create_policy(name, trial), past.units, observe="sales").cost
        for name in (season.policy, *rivals)
    }
    best = min(rivals, key=lambda name: cost[name].sum())
    saving = saving_of(cost[best], cost[season.policy], clusters_of(trial))
    if saving.share >= _CLEAR_SAVING and saving.low > 0:
        yield (
            f"Replayed on {counted(trial.rows, 'row')} of the history, {best} cost "
            f"{saving.than(season.policy)}. {_INSTEAD} {best}."
        )


def _half_of(history: History, problem: Problem) -> tuple[Problem | None, History]:
    """Every other past product, or row if there is only one, to be planned from the rest."""
    rows = sample(history, len(history.units))
    rank = np.unique(history.product[rows], return_inverse=True)[1]
    is_tried = (rank if rank.any() else np.arange(len(rows))) % 2 == 0
    tried, others = history[rows[is_tried]], history[rows[~is_tried]]
    if len(tried.units) < _FEWEST_REHEARSED:
        return None, tried
    tried = tried[sample(tried, max(_CELLS_REHEARSED // problem.weeks, 2 * _FEWEST_REHEARSED))]
    others = others[sample(others, _CELLS_LEARNED_FROM // problem.weeks)]
    learned = Prior(others, tried.product, tried.retailer)
    is_known = problem.prior_is_given | np.isin(problem.product, history.product)
    prior, is_given = Triangle(*learned.corners().T), bool(is_known.mean() > 0.5)
    if is_given:
        # A plan with a, b and c, or its products' own past, is credited with knowing their sizes.
        prior = Triangle(*Prior(history, tried.product, tried.retailer).corners().T)
    trial = replace(
        rehearsal(problem, tried, prior),
        history=others,
        regression=learned.regression(),
        prior_is_given=np.full(len(tried.units), is_given),
    )
    return trial, tried


def _one_size_for_all(season: Season, result: Replay) -> Iterator[str]:
    problem = season.problem
    if problem.history is None:
        return
    rows = problem.prior_is_given & is_same_within(problem.product, problem.whole_season_demand)
    rows &= np.bincount(problem.product)[problem.product] > 1
    if rows.any():
        size = PastSizes(problem.history).of_store(problem.retailer[rows])
        small, large = np.quantile(size, [0.1, 0.9])
        if large >= _UNLIKE_STORES * small:
            yield (
                f"One lowest, likely and highest demand is given for all retailers, but in the "
                f"history the large ones sold {large / small:,.0f} times as much as the small. "
                "Leave the three blank, or give them for each row."
            )


def _beyond_highest(season: Season, result: Replay) -> Iterator[str]:
    sold, high = season.units.sum(axis=1), season_demand(season.problem).high
    if (rows := season.stated.is_complete & (sold > high + _BEYOND_CHANCE * np.sqrt(high))).any():
        yield (
            f"Sales have already passed {SETTINGS['high'].mention} by "
            f"{counted((sold - high)[rows].sum(), 'unit')} for {season.name_rows(rows)}. "
            f"Raise it, as the {season.policy} policy relies on it."
        )


def _table_2_misfits(season: Season, result: Replay) -> Iterator[str]:
    problem = season.problem
    if problem.history is not None or season.policy not in _REVIEWING or not season.observed:
        return
    rows = np.arange(0, problem.rows, problem.rows // _MOST_ROWS_CHECKED + 1)
    sales = np.maximum(deflated(season.units, problem.events)[rows], 0.0)
    forecast = one_week_forecasts(problem.regression, problem.whole_season_demand[rows], sales)
    # From a row's first empty shelf on, its sales are not its demand.
    counts = (result.sold_out[rows].cumsum(axis=1) == 0) & (problem.calendar.start[rows, None] == 0)
    miss, sold, noise = (
        (part * counts).sum(axis=1)
        for part in (np.abs(sales - forecast), sales, np.sqrt(np.maximum(sales, forecast)))
    )
    unfit = np.zeros(problem.rows, dtype=bool)
    unfit[rows] = (miss > _MISFIT_OF_A_ROW * sold) & (miss > _BEYOND_CHANCE * noise)
    if miss.sum() > max(_MISFIT * sold.sum(), _BEYOND_CHANCE * noise.sum()):
        whose, judged = "these sales", np.ones(len(rows), dtype=bool)
    elif unfit[rows].mean() >= _MANY:
        whose, judged = f"the sales of {season.name_rows(unfit)}", unfit[rows]
    else:
        return
    yield (
        f"The paper's Table 2 does not fit {whose}: its weekly forecasts have missed by "
        f"{counted(miss[judged].sum(), 'unit')}, on {sold[judged].sum():,.0f} sold. "
        f"{_INSTEAD} adaptive, or give a history."
    )


def _never_reviewed(season: Season, result: Replay) -> Iterator[str]:
    problem, prior = season.problem, season.problem.prior
    if season.policy != "heuristic":
        return
    rows = too_small_for_several(prior, problem.costs) & (problem.sizes.service_level == 0)
    # The others would not pay for a second shipment however well they sold.
    rows &= (
        prior.high - prior.mean
    ) * problem.costs.understock > _WELL_WORTH * problem.costs.shipping
    rows &= ~problem.calendar.allows_one_shipment_only(problem.weeks)
    if (share := float(ratio(prior.mean[rows].sum(), prior.mean.sum()))) >= _MANY:
        yield (
            f"The heuristic ships only once, however sales go, where the lowest demand would not "
            f"pay for a shipment. Here that is {share:.0%} of expected demand. {_INSTEAD} adaptive."
        )


def _left_empty(season: Season, result: Replay) -> Iterator[str]:
    coming, costs = result.coming, season.problem.costs
    if season.policy != "heuristic" or coming is None:
        return
    rest = coming.proposal.rest.mean
    rows = (coming.reason == Reason.SHIPS_ONCE) & (coming.week.position == 0)
    rows &= rest * costs.understock > _WELL_WORTH * costs.shipping
    if rows.any():
        yield (
            f"The heuristic ships only once to {season.name_rows(rows)}, now empty with "
            f"{counted(rest[rows].sum(), 'unit')} still to sell. {_INSTEAD} adaptive, or enter an "
            f"{SETTINGS['override'].mention}."
        )


def _early_or_a_hit(season: Season, result: Replay) -> Iterator[str]:
    """With no history, adaptive reads a misjudged season partly as an early or a late one."""
    problem, now, left = season.problem, season.observed, season.weeks - season.observed
    if result.coming is None or now < 2:
        return
    uplift = np.ones((1, season.weeks)) if problem.events is None else problem.events.uplift
    lately = deflated(season.units, problem.events)[:, -2:].mean(axis=1) * uplift[:, now:].sum(1)
    by_row = season.units.sum(axis=1), season_demand(problem).mean, lately
    sold, planned, lately, rest = (
        np.bincount(problem.product, each) for each in (*by_row, result.coming.proposal.rest.mean)
    )
    has_sold_out = np.bincount(problem.product, result.sold_out[:, -1]) > 0
    cases = {
        ("early", "fall far below", "a hit, raise"): (
            (sold > 0.9 * planned) & (left >= now) & (_FAR_FROM_LATELY * rest < lately)
        ),
        ("late", "rise far above", "a flop, lower"): (
            (rest > _FAR_FROM_LATELY * lately) & (2 * now >= left) & ~has_sold_out
        ),
    }
    for (timing, course, remedy), products in cases.items():
        codes = np.flatnonzero(products & (np.maximum(rest, lately) > _FEWEST_UNITS))
        if codes.size:
            names = [season.product_names[code] or "the product" for code in codes[:5]]
            yield (
                f"With no history, the season of {some_of(names, codes.size)} is taken to be "
                f"{timing}, and sales to {course} their recent rate. If it is {remedy} its Season "
                "forecast, or its lowest, likely and highest demand."
            )
