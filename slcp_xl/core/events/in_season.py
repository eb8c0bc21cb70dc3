"""Events that no past season had, learned from this one's sales as their weeks go by."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Floats, ratio
from slcp_xl.core.events.baseline import ordinary_demand
from slcp_xl.core.events.lessons import Teachers
from slcp_xl.core.events.lift import deflated
from slcp_xl.core.events.marks import Marks
from slcp_xl.core.events.study import measure
from slcp_xl.core.policy import Policy, Proposal, Week
from slcp_xl.core.problem import Events, History, Problem

_SOLD_OUT_UPLIFT = 1.3  # a week that sold out is taken to have wanted this much more
_QUIETEST_WEEK = 0.1  # of an average one
_WORTH_REPLANNING = 0.15  # a change in an event's log uplift


class LearningEvents:
    """Runs a policy, and when an uplift in `marks` becomes clear, starts it afresh with that.

    The new policy is shown the same past weeks again, and so never sees a later one.
    """

    def __init__(self, problem: Problem, marks: Marks, create: Callable[[Problem], Policy]) -> None:
        self._given, self._marks, self._create = problem, marks, create
        self.problem, self._factor = problem, np.ones(len(marks.row))  # by mark, as last used
        self._policy, self._weeks = create(problem), list[Week]()

    @property
    def uplifts(self) -> dict[int, float]:
        """The mean factor of each event that has been learned, by its name's code."""
        name = self._marks.name
        learned = np.unique(name[self._factor != 1])
        return {int(code): float(self._factor[name == code].mean()) for code in learned}

    def propose(self, week: Week) -> Proposal:
        if (self._marks.week < week.index).any():
            factor, doubt = self._learned(week)
            name = self._marks.name
            moved = np.bincount(name, np.abs(np.log(factor / self._factor)))
            if (moved > _WORTH_REPLANNING * np.bincount(name)).any():
                self._start_afresh(factor, doubt)
        self._weeks.append(week)
        return self._policy.propose(week)

    def _learned(self, week: Week) -> tuple[Floats, Floats]:
        """Each mark's factor and doubt: none, unless its event stands out from that doubt."""
        problem, marks, now = self._given, self._marks, week.index
        demand = deflated(week.sales, problem.events) * np.where(week.sold_out, _SOLD_OUT_UPLIFT, 1)
        if problem.history is not None:
            curve = np.diff(problem.regression.share_by)
            curve = np.maximum(curve, _QUIETEST_WEEK * curve.mean())[:now]
            demand = demand * curve.mean() / curve
        is_seen = (np.arange(now) >= problem.calendar.start[:, None]) & ~(
            week.sold_out & (demand <= 0)
        )
        if problem.events is not None:
            is_seen &= problem.events.uplift[:, :now] > 0
        past = marks[marks.week < now]
        so_far = History(demand, problem.product, problem.retailer)
        names = int(marks.name.max()) + 1
        past = past[is_seen[past.row, past.week]]
        lessons = measure(so_far, past, names, *ordinary_demand(so_far, past, is_seen)).lessons
        factor, doubt = lessons.of(marks, Teachers(problem.product, problem.retailer))
        signal = np.bincount(marks.name, ratio(np.log(factor) - doubt / 2, np.sqrt(doubt)))
        is_clear = (np.abs(signal) > np.bincount(marks.name))[marks.name]
        return np.where(is_clear, factor, 1.0), doubt * is_clear

    def _start_afresh(self, factor: Floats, doubt: Floats) -> None:
        given, marks = self._given, self._marks
        ones = np.ones((given.rows, given.weeks))
        known = given.events or Events(ones, 0 * ones, ones * given.costs.price[:, None])
        events = Events(
            known.uplift * marks.product_of(factor, ones.shape),
            known.doubt + marks.sum_of(doubt, ones.shape),
            known.price,
        )
        self.problem, self._factor = replace(given, events=events), factor
        self._policy = self._create(self.problem)
        for week in self._weeks:
            self._policy.propose(week)
