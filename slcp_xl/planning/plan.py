"""The plan: the season so far under one policy, and what to ship in the coming week."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.lost_sales.estimate import LostSales
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, warnings_first
from slcp_xl.planning.advice import Advice, advise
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
from slcp_xl.planning.warehouse import Warehouse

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
    def _warehouse(self) -> Warehouse:
        return Warehouse(self.season, self.replay)

    @property
    def warehouse_left(self) -> Floats:
        """By product code, after the coming week's shipments; inf where there is no limit."""
        return self._warehouse.left

    @property
    def still_to_arrive(self) -> Floats:
        """By product code: the receipts after the coming week."""
        return self._warehouse.still_to_arrive

    @property
    def next_receipt(self) -> Ints:
        """By product code: the week of the first of those that can reach a shelf, or 0."""
        return self._warehouse.next_receipt

    @property
    def warehouse_runs_out(self) -> Ints:
        """By product code: the week in which that is expected, or 0."""
        return self._warehouse.runs_out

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
        notes += self._warehouse.notes()
        return warnings_first(notes)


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
