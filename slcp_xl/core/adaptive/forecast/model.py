"""All that the forecast knows before the season."""

from dataclasses import dataclass, replace
from typing import Self

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.effects import Effects
from slcp_xl.core.adaptive.forecast.habits import Habit
from slcp_xl.core.adaptive.forecast.level import Level, learn_level
from slcp_xl.core.adaptive.forecast.past import Past, lineage_of
from slcp_xl.core.adaptive.forecast.shape import Shape, learn_shape
from slcp_xl.core.arrays import Rows
from slcp_xl.core.problem import Problem


@dataclass(frozen=True)
class Model:
    """A row's log rate in a week is its level plus the shape."""

    level: Level
    shape: Shape
    habit: Habit | None = None  # see Shape.habit
    effects: Effects | None = None  # None where there is no history
    odds_misjudged: float = priors.ODDS_MISJUDGED
    knows_noise: bool = True  # or else it is learned in the season

    @classmethod
    def learn(cls, problem: Problem) -> Self:
        past = None if problem.history is None else Past.of(problem.history)
        shape = learn_shape(past, problem.weeks)
        effects = None if past is None else Effects(past, shape.noise_of_total)
        level = learn_level(problem, effects, shape)
        odds = priors.ODDS_MISJUDGED
        if past is not None and not problem.prior_is_given.any():
            odds *= max(past.blindness, 1e-9)
        habit = shape.habit(lineage_of(problem), problem.retailer)
        return cls(level, shape, habit, effects, odds, knows_noise=habit is not None)

    @property
    def unsteadiness(self) -> float:
        """See Past. With no history, it is taken as middling."""
        return self.effects.past.unsteadiness if self.effects else 0.5

    def __getitem__(self, rows: Rows) -> Self:
        habit = None if self.habit is None else self.habit[rows]
        return replace(self, level=self.level[rows], habit=habit)
