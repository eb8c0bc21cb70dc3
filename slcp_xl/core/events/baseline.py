"""What each past row would have sold in each week with no event, from the weeks that had none."""

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, ratio, sums_by
from slcp_xl.core.events.marks import Marks
from slcp_xl.core.problem import History

_SWEEPS = 5
_RUNS_OF_SMOOTHNESS = 0.5  # what a week's neighbours count for, against its own ordinary sales
_DRIFT_WIDTH = 0.12  # of the season: how far a product's own curve is smoothed
_STEADY_UNITS = 20.0  # a product's own curve is half believed on this many
_LEAST_NOISE = 0.005


def ordinary_demand(
    history: History, marks: Marks, is_seen: Bools | bool = True
) -> tuple[Floats, float]:
    """A row's level, times the common curve, times its product's own smooth departure from that.

    Also the relative variance of a week's sales about it, beyond counting noise.
    """
    is_ordinary = np.full(history.units.shape, is_seen)
    is_ordinary[marks.row, marks.week] = False
    run, sales = history.run, np.maximum(history.units, 0.0) * is_ordinary
    weeks = np.arange(sales.shape[1])
    nearness = np.exp(-0.5 * ((weeks - weeks[:, None]) / max(_DRIFT_WIDTH * len(weeks), 1)) ** 2)

    sold, shape = sums_by(run, sales), np.ones((int(run.max()) + 1, len(weeks)))
    # Every run that sells steadily has an equal say on the curve.
    say = 1 / (ratio(sold.sum(axis=1), (sold > 0).sum(axis=1)) + _STEADY_UNITS)
    for _ in range(_SWEEPS):
        level = ratio(sales.sum(axis=1), (shape[run] * is_ordinary).sum(axis=1))[:, None]
        due = sums_by(run, level * is_ordinary)
        curve = _bridged(say @ sold, say @ due, float((say @ sums_by(run, level)).sum()) / len(say))
        drift = (sold @ nearness + _STEADY_UNITS) / ((due * curve) @ nearness + _STEADY_UNITS)
        shape = curve * drift
    baseline = level * shape[run]
    excess = ratio((sales - baseline) ** 2 - baseline, baseline + 1) * is_ordinary
    noise = ratio(excess.sum(), (baseline**2 / (baseline + 1) * is_ordinary).sum())
    return baseline, max(float(noise), _LEAST_NOISE)


def _bridged(sold: Floats, due: Floats, due_of_a_run: float) -> Floats:
    """sold / due by week, with a smooth bridge over weeks such as a holiday's, which have none."""
    if not sold.any():
        return np.ones(len(sold))
    floor = 0.01 * due
    seen = np.log(ratio(sold + floor, due + floor, otherwise=1.0))
    weight, steps = due / due_of_a_run, np.diff(np.eye(len(sold)), axis=0)
    bends = np.diff(steps, axis=0)
    roughness = _RUNS_OF_SMOOTHNESS * (bends.T @ bends + 0.1 * steps.T @ steps)
    return np.asarray(np.exp(np.linalg.solve(np.diag(weight) + roughness, weight * seen)))
