"""The plan: the season so far under one policy, and what to ship in the coming week."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.lost_sales.estimate import LostSales
from slcp_xl.core.policy import Reason
from slcp_xl.core.receipts import next_receipt, received
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of, warnings_first
from slcp_xl.planning.advice import Advice, advise, week_warehouse_runs_out
from slcp_xl.planning.assumptions import assumption_notes
from slcp_xl.planning.guards import guard_notes
from slcp_xl.planning.plan_notes import (
    CONFLICTS,
    on_limits,
    on_new_events,
    on_service,
    on_stock,
    on_tuning,
)
from slcp_xl.planning.season import Season
from slcp_xl.planning.shelf_notes import on_shelves
from slcp_xl.planning.stockouts import after_losing
from slcp_xl.settings import SETTINGS

if TYPE_CHECKING:
    from slcp_xl.core.adaptive.outlook import Outlook

__all__ = ["CONFLICTS", "Plan", "plan_season"]


@dataclass(frozen=True)
class Plan:
    season: Season
    replay: Replay

    @property
    def policy(self) -> str:
        return self.season.policy

    @property
    def shipments(self) -> Floats:
        """By row and week, through the coming week."""
        return self.replay.shipments

    @property
    def ship_now(self) -> Floats:
        coming = self.replay.coming
        return coming.quantity if coming else np.zeros(self.season.problem.rows)

    @cached_property
    def advice(self) -> Advice | None:
        """None once the season is over."""
        coming = self.replay.coming
        return advise(self.season, self.replay, coming) if coming else None

    @cached_property
    def outlook(self) -> "Outlook | None":
        """None once the season is over. It takes a simulation, so it is made only if asked for."""
        if self.season.is_over:
            return None
        from slcp_xl.core.adaptive.outlook import season_outlook

        outlook, lost = (
            season_outlook(self.replay, self.policy, self.season.observe),
            self.lost_sales,
        )
        return after_losing(outlook, lost, self.season.problem) if lost else outlook

    @property
    def lost_sales(self) -> LostSales | None:
        """What the shelves that are known to have been empty have missed so far."""
        return self.season.lost_sales

    @cached_property
    def warehouse_left(self) -> Floats:
        """By product code, after the coming week's shipments; inf where there is no limit."""
        return np.maximum(self._had_by_product - self._shipped_by_product, 0.0)

    @cached_property
    def still_to_arrive(self) -> Floats:
        """By product code: the receipts after the coming week."""
        return received(self.season.problem, self.season.observed + 1)

    @cached_property
    def next_receipt(self) -> Ints:
        """By product code: the week of the first of those, or 0."""
        due = next_receipt(self.season.problem, self.season.observed)
        return np.where(due < self.season.weeks, due + 1, 0)

    @cached_property
    def warehouse_runs_out(self) -> Ints:
        """By product code: the week in which that is expected, or 0."""
        if self.replay.coming is None:
            return np.zeros(len(self.warehouse_left), dtype=np.int64)
        return week_warehouse_runs_out(self.replay.coming, self.warehouse_left)

    @cached_property
    def notes(self) -> list[Note]:
        """The season's notes and the plan's own, with the warnings first."""
        season = self.season
        # Made-up costs and a slip in the records spoil everything, so they lead.
        examples = [note for note in season.notes if note.text.startswith("NO ")]
        notes = [*examples, *guard_notes(season, self.replay)]
        notes += [note for note in season.notes if note not in examples]
        for notes_on in (assumption_notes, on_tuning, on_stock, on_shelves, on_limits):
            notes += notes_on(season, self.replay)
        if season.problem.sizes.service_level.any():
            notes += on_service(season, self.advice)
        notes += self._on_warehouse()
        return warnings_first(notes)

    @cached_property
    def _shipped_by_product(self) -> Floats:
        return np.asarray(np.bincount(self.season.problem.product, self.replay.shipped))

    @cached_property
    def _had_by_product(self) -> Floats:
        problem = self.season.problem
        return problem.warehouse + received(problem, 0, self.season.observed + 1)

    def _overdrawn(self) -> Ints:
        """The products that, in some week, had shipped more than the warehouse had had."""
        problem, shipments = self.season.problem, self.shipments
        if problem.receipts is None:
            return np.flatnonzero(self._shipped_by_product > problem.warehouse)
        taken = np.column_stack([np.bincount(problem.product, week) for week in shipments.T])
        drawn = (taken - problem.receipts[:, : shipments.shape[1]]).cumsum(axis=1)
        return np.flatnonzero(drawn.max(axis=1) > problem.warehouse)

    def _relief(self, products: Ints) -> str:
        """What to add to a warning that these products are short."""
        weeks = self.next_receipt[products]
        if not weeks.any():
            return ""
        if products.size > 1:
            return f" The next receipt for any of them is due in week {weeks[weeks > 0].min()}."
        to_come = counted(self.still_to_arrive[products[0]], "unit")
        return f" That allows for the {to_come} still to arrive, from week {weeks[0]}."

    def _on_warehouse(self) -> Iterator[Note]:
        season, coming = self.season, self.replay.coming
        names = season.product_names

        def of(products: Ints, word: str = "of") -> str:
            listed = some_of([names[code] for code in products[:5]], products.size)
            return f" {word} {listed}" if season.products else ""

        if (overdrawn := self._overdrawn()).size:
            text = (
                f"Recorded shipments{of(overdrawn)} exceed {SETTINGS['warehouse_stock'].mention}, "
                "which must count the whole season's stock, not only what is left."
            )
            if season.problem.receipts is not None:
                text = (
                    f"Recorded shipments{of(overdrawn)} exceed what the warehouse had by then. "
                    f"Check the receipts' weeks, and {SETTINGS['warehouse_stock'].mention}, which "
                    "is the stock before the season and not what is left."
                )
            yield Note(text, warning=True)
        rationed = coming.reason == Reason.RATIONED if coming else np.zeros(0, dtype=bool)
        if (now := np.unique(season.problem.product[np.flatnonzero(rationed)])).size:
            less = (
                "" if season.products else f", which leaves less for {season.name_rows(rationed)}"
            )
            text = (
                f"The warehouse cannot meet every request{of(now, 'for')} this week. Stock goes "
                f"where it earns most{less}.{self._relief(now)}"
            )
            yield Note(text, warning=True)
        if (later := np.setdiff1d(np.flatnonzero(self.warehouse_runs_out), now)).size:
            week = self.warehouse_runs_out[later].min()
            when = f", the first in week {week}"
            if later.size == 1:
                left = counted(self.warehouse_left[later[0]], "unit")
                when = f": with {left} left, it falls short of the forecast from week {week}"
            text = f"The warehouse is expected to run out{of(later)}{when}.{self._relief(later)}"
            yield Note(text, warning=True)


def plan_season(season: Season) -> Plan:
    """Replay the observed weeks under the season's policy, and decide the coming week."""
    records = season.records
    if season.estimates_lost_sales and records.show_stock:
        records = replace(records, empty=season.shelves.empty)
    result = season.run(season.policy, season.problem, season.units, records)
    # Uplifts learned on the way are kept, unless a backtest could replay the season knowing them.
    if result.problem is not season.problem and not season.is_over:
        notes = [*season.notes, *on_new_events(season, result)]
        planned = season.planned_events and replace(season.planned_events, unlearned=None)
        season = replace(season, problem=result.problem, notes=notes, planned_events=planned)
    return Plan(season, result)
