"""Leave-one-out: each row, or each product, is planned with the others as its history."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.core.events.lessons import Teachers
from slcp_xl.core.events.study import study
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.rehearsal import with_share_of_supply, with_share_of_trucks
from slcp_xl.messages import InputError, Note
from slcp_xl.planning.beliefs import learn
from slcp_xl.planning.season import Season

_MOST_LEFT_OUT_ALONE = 100
_FOLDS = 10


class Folds:
    def __init__(self, season: Season) -> None:
        self._season = season
        self._by_product = len(season.product_names) > 1
        group = season.problem.product if self._by_product else season.problem.retailer
        self._groups = int(group.max()) + 1
        if self._groups < 2:
            raise InputError(
                f"{season.inputs.sales.name}: leaving one out needs at least two rows. "
                "Add more, or give a history (--history) instead."
            )
        self._count = self._groups if self._groups <= _MOST_LEFT_OUT_ALONE else _FOLDS
        self._fold = group % self._count

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[tuple[Ints, Problem]]:
        """Each fold's rows, and their Problem, which knows nothing of their sales."""
        season, whole = self._season, self._season.problem
        everything, planned = (
            History(season.units, whole.product, whole.retailer, lineage=whole.lineage),
            season.planned_events,
        )
        for fold in range(self._count):
            is_left_out = self._fold == fold
            rows = np.flatnonzero(is_left_out)
            part, history = with_share_of_trucks(whole, rows), everything[~is_left_out]
            names = part.product, part.retailer
            if planned:
                hindsight = study(history, planned.marks.within(~is_left_out), planned.names)
                history = replace(history, units=hindsight.ordinary)
                own = planned.within(is_left_out)
                events = own.events(hindsight.lessons, Teachers(*names), part.costs.price)
                part = replace(part, events=events)
            beliefs = learn(season.stated[rows], *names, part.calendar.start, whole.weeks, history)
            part = with_share_of_supply(part, 1.0 if self._by_product else rows.size / whole.rows)
            yield rows, replace(part, history=history, **vars(beliefs))

    @property
    def notes(self) -> list[Note]:
        noun = "product" if self._by_product else "row"
        method = f"Each {noun} is planned with the other {self._groups - 1:,} as its history."
        if self._count < self._groups:
            method = (
                f"The table is too large to leave out one {noun} at a time: its {noun}s are dealt "
                f"into {self._count} folds, each planned with the other folds as its history."
            )
        notes = [Note(method)]
        if not self._season.stated.is_complete.all():
            notes.append(Note("Season demand that was not given is estimated from that history."))
        if (planned := self._season.planned_events) and np.isnan(planned.marks.factor).any():
            notes.append(Note("Uplifts that were not given are learned from that history."))
        if self._by_product and self._season.problem.trucks:
            text = (
                "Products planned apart cannot arrange to share a delivery. Each plans with its "
                "part of the cost, and the deliveries that result are charged in full."
            )
            notes.append(Note(text, warning=True))
        if self._season.inputs.history is not None:
            notes.append(Note(f"{self._season.inputs.history.name} is not used as history."))
        if not self._by_product and np.isfinite(self._season.problem.warehouse).any():
            text = "Rows planned apart cannot share a warehouse, so each gets an equal part of it."
            notes.append(Note(text, warning=True))
        return notes
