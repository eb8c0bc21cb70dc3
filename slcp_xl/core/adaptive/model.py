"""All that the forecast knows before the season."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.level import Level, learn_level
from slcp_xl.core.adaptive.shape import Shape, learn_shape
from slcp_xl.core.arrays import Rows
from slcp_xl.core.problem import History, Problem


@dataclass(frozen=True)
class Model:
    """A row's log rate in a week is its level plus the shape."""

    level: Level
    shape: Shape

    @classmethod
    def learn(cls, problem: Problem) -> Self:
        history = None if problem.history is None else _in_order(problem.history)
        shape = learn_shape(history, problem.weeks)
        share_left = shape.share_from(problem.calendar.start)
        return cls(learn_level(replace(problem, history=history), share_left), shape)

    def __getitem__(self, rows: Rows) -> Self:
        return replace(self, level=self.level[rows])


def _in_order(history: History) -> History:
    """Sorted, so that the order of its rows cannot matter, and without customers' returns."""
    history = replace(history, units=np.maximum(history.units, 0.0))
    return history[np.lexsort((*history.units.T, history.retailer, history.product))]
