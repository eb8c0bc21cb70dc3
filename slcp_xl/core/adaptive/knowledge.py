"""Learning all that can be learned before the season, caution included.

A model is never quite right, and which way to lean depends on how it is wrong for this business.
So the history is replayed with unsold units costing more, and less, than they do.
"""

from dataclasses import replace

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.decision.chooser import Stance
from slcp_xl.core.adaptive.decision.policy import Adaptive, Knowledge
from slcp_xl.core.adaptive.decision.programme import TypicalSeason
from slcp_xl.core.adaptive.decision.trucks import later_shipping_cost
from slcp_xl.core.adaptive.decision.warehouse import at_worth_of_stock
from slcp_xl.core.adaptive.forecast.effects import Effects
from slcp_xl.core.adaptive.forecast.level import Level
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.adaptive.forecast.past import Past, lineage_of
from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.rehearsal import rehearsal
from slcp_xl.core.replay import replay
from slcp_xl.core.triangle import Triangle

# The factors tried on the cost of an unsold unit, as powers of 2: in the first week, and later.
_TRIALS = np.array([[0, 0], [-0.75, 0], [0.75, 0], [0, -0.75], [0, 1]])
_CELLS, _FEWEST_ROWS = 2400, 10
_FEWEST_RUNS_TO_RESAMPLE, _RESAMPLES = 5, 200


def learn(problem: Problem) -> Knowledge:
    """For a problem whose rows are in `name_order`."""
    problem = at_worth_of_stock(problem)
    model, is_given = Model.learn(problem), problem.prior_is_given
    typical, first, later = TypicalSeason(model), np.zeros(problem.rows), 0.0
    if model.effects and model.effects.past.units.any():
        past = model.effects.past
        sample, weight = past.sample(max(_CELLS // problem.weeks, _FEWEST_ROWS))
        # The replay is of new products. It cannot say how good a first shipment is that rests on
        # a product's own past, or on the planner's a, b and c.
        is_new = ~is_given & ~np.isin(lineage_of(problem), past.product)
        trials = _TRIALS[is_new.any() | (_TRIALS[:, 0] == 0)]
        costs = _replayed(sample, trials, problem, model, model.effects, typical) * weight
        first[is_new], later = (_best(trials, costs, sample.run, when) for when in (0, 1))
        first *= past.runs / (past.runs + priors.RUNS_TO_TRUST_FIRST)
        later *= past.runs / (past.runs + priors.RUNS_TO_TRUST_LATER * past.unsteadiness)
    stance = Stance(
        2**first,
        np.full(problem.rows, 2**later),
        np.where(is_given, priors.CHANCE_OF_COLLAPSE, _chance_of_collapse(model)),
        np.full(problem.rows, _chance_of_collapse(model)),
    )
    return Knowledge(model, typical, stance)


def _chance_of_collapse(model: Model) -> float:
    return priors.CHANCE_OF_COLLAPSE * (model.effects.past.blindness if model.effects else 1.0)


def _replayed(
    past: Past,
    trials: Floats,
    problem: Problem,
    model: Model,
    effects: Effects,
    typical: TypicalSeason,
) -> Floats:
    """The cost of each past row as a new product's, by trial and row."""
    count, run = len(past.run), np.unique(past.run, return_inverse=True)[1]
    unknown = np.full(count, max(effects.past.product.max(), effects.past.retailer.max()) + 1)
    knows_retailers = np.isin(problem.retailer, effects.past.retailer).mean() > 0.5
    mean, own, shared, _ = effects.predict(unknown, past.retailer if knows_retailers else unknown)
    level = Level(mean, own, shared, np.zeros(count)).bounded()

    rows, trial = np.tile(np.arange(count), len(trials)), np.repeat(np.arange(len(trials)), count)
    copies = History(past.units[rows], run[rows] + trial * (run.max() + 1), past.retailer[rows])
    shipping = later_shipping_cost(problem, model.level.expected_demand)
    usual = replace(problem, costs=replace(problem.costs, shipping=shipping), trucks=None)
    usual = rehearsal(usual, copies, Triangle(*np.zeros((3, len(rows)))))
    collapse = np.full(len(rows), _chance_of_collapse(model))
    first, later = 2.0 ** trials[trial].T
    stance = Stance(first, later, collapse, collapse)
    policy = Adaptive(
        usual, Knowledge(replace(model, level=level[rows], habit=None), typical, stance)
    )
    return replay(usual, policy, copies.units, observe="sales").cost.reshape(len(trials), count)


def _best(trials: Floats, costs: Floats, run: Ints, when: int) -> float:
    """The mean of the best power over resamples, so that a near tie does not count as a win."""
    cluster = np.unique(run, return_inverse=True)[1]
    if cluster.max() + 1 < _FEWEST_RUNS_TO_RESAMPLE:
        cluster = np.arange(len(run))
    tried = np.flatnonzero(trials[:, 1 - when] == 0)
    by_cluster = np.array([np.bincount(cluster, each) for each in costs[tried] - costs[0]])
    weights = np.random.default_rng(0).exponential(size=(by_cluster.shape[1], _RESAMPLES))
    return float(trials[tried, when][(by_cluster @ weights).argmin(axis=0)].mean())
