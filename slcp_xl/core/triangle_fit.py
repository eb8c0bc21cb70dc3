"""Estimating a, b and c from past seasons' totals."""

import numpy as np

from slcp_xl.core.arrays import Floats, floats
from slcp_xl.core.triangle import Triangle

_MOST_POINTS = 500
_FEWEST_FOR_SKEW = 5


def fit_triangle(totals: Floats) -> Triangle:
    """The triangle whose quantiles are nearest the totals in least squares.

    Maximum likelihood must stretch c past the largest total, so one outlier would inflate every
    row's first shipment. Here it counts as one point among many.
    """
    points = np.sort(np.maximum(totals, 0.0))
    if points[0] == points[-1]:
        return Triangle(*floats([points[0]] * 3))
    count = min(len(points), _MOST_POINTS)
    chances = (np.arange(count) + 0.5) / count
    points = np.quantile(points, chances, method="hazen")

    # For a given place of the mode, the quantiles are linear in a and in the width c - a.
    modes = np.linspace(0, 1, 201) if count >= _FEWEST_FOR_SKEW else floats([0.5])
    shapes = Triangle(floats(0), modes[:, None], floats(1)).quantile(chances)
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    width = centred @ points / (centred**2).sum(axis=1)
    low = points.mean() - width * shapes.mean(axis=1)
    # A long upper tail would drag a to 0, where Eq. 5 rules out every replenishment.
    floor = np.quantile(points, 0.05) / 2
    width = np.where(low < floor, shapes @ (points - floor) / (shapes**2).sum(axis=1), width)
    low = np.maximum(low, floor)
    best = ((low[:, None] + width[:, None] * shapes - points) ** 2).sum(axis=1).argmin()
    return Triangle(*floats(low[best] + width[best] * floats([0, modes[best], 1])))
