"""The plan: the season so far under one policy, and what to ship in the coming week."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.decision import Conflict
from slcp_xl.core.policy import Reason
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of, warnings_first
from slcp_xl.planning.advice import Advice, advise, week_warehouse_runs_out
from slcp_xl.planning.season import Season
from slcp_xl.settings import SETTINGS

if TYPE_CHECKING:
    from slcp_xl.core.adaptive.outlook import Outlook

CONFLICTS = {
    Conflict.NO_ROOM_FOR_SMALLEST: "the capacity leaves no room for the smallest shipment allowed",
    Conflict.SMALLEST_DOES_NOT_PAY: "stock is needed, but the smallest shipment would lose money",
    Conflict.SERVICE_LEVEL_MISSED: "other limits keep the stock below the minimum service level",
    Conflict.OVERRIDE_BREAKS_LIMIT: "the override stands, though it breaks one of the row's limits",
    Conflict.OVERRIDE_CUT: "the override is cut, as the stock is not there or would come too late",
}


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
        coming, has_records = self.replay.coming, self.season.records.shipped is not None
        return advise(self.replay, coming, has_records) if coming else None

    @cached_property
    def outlook(self) -> "Outlook | None":
        """None once the season is over. It takes a simulation, so it is made only if asked for."""
        if self.season.is_over:
            return None
        from slcp_xl.core.adaptive.outlook import season_outlook

        return season_outlook(self.replay, self.policy, self.season.observe)

    @cached_property
    def warehouse_left(self) -> Floats:
        """By product code, after the coming week's shipments; inf where there is no limit."""
        return np.maximum(self.season.problem.warehouse - self._shipped_by_product, 0.0)

    @cached_property
    def warehouse_runs_out(self) -> Ints:
        """By product code: the week in which that is expected, or 0."""
        if self.replay.coming is None:
            return np.zeros(len(self.warehouse_left), dtype=np.int64)
        return week_warehouse_runs_out(self.replay.coming, self.warehouse_left)

    @cached_property
    def notes(self) -> list[Note]:
        """The season's notes and the plan's own, with the warnings first."""
        notes = [*self.season.notes, *self._on_stock(), *self._on_limits(), *self._on_warehouse()]
        return warnings_first(notes)

    @cached_property
    def _shipped_by_product(self) -> Floats:
        return np.asarray(np.bincount(self.season.problem.product, self.replay.shipped))

    def _on_stock(self) -> Iterator[Note]:
        season, result, records = self.season, self.replay, self.season.records
        if season.is_over:
            yield Note(
                f"All {counted(season.weeks, 'week')} have sales, so the season is over and there "
                f"is nothing to ship now. If it is still running, set {SETTINGS['weeks'].mention} "
                "or add blank week columns."
            )
        if season.observed and records.shipped is None:
            unless = "" if records.on_hand is None else ", except where it was counted"
            yield Note(
                f"No shipments are recorded, so stock assumes that the plan was followed{unless}."
            )
        if (differs := result.count_correction != 0).any():
            yield Note(
                f"Counted stock replaces a different computed figure for "
                f"{season.name_rows(differs)}. Count again, or clear the column, next week."
            )
        if (excess := result.shortages > 0).any():
            amount = f"by {counted(result.shortages.sum(), 'unit')} for {season.name_rows(excess)}"
            if records.shipped is None:
                yield Note(f"Sales exceed the plan's stock {amount}. They count as lost sales.")
            else:
                text = (
                    f"Sales exceed the recorded stock {amount}. Stock is taken as 0: "
                    "check the shipments and the opening stock."
                )
                yield Note(text, warning=True)
        is_open = np.arange(season.observed) >= season.problem.calendar.start[:, None]
        if (emptied := np.any((result.stock == 0) & is_open, axis=1)).any():
            remedy = (
                "The forecast is corrected for the weeks known to have sold out."
                if result.sold_out.any()
                else "The forecast takes the table's figures as they stand."
            )
            yield Note(
                f"A week ended with an empty shelf for {season.name_rows(emptied)}, so sales may "
                f"understate demand. {remedy}"
            )

    def _on_limits(self) -> Iterator[Note]:
        season, coming = self.season, self.replay.coming
        override = season.records.override
        if override is not None:
            used = coming.reason == Reason.OVERRIDE if coming else np.zeros(len(override), bool)
            unused = ~np.isnan(override) & ~used
            if used.any():
                yield Note(
                    f"Your override sets this week's shipment for {season.name_rows(used)}. "
                    "Clear it before next week's plan."
                )
            if unused.any():
                text = (
                    f"The override for {season.name_rows(unused)} is not used: "
                    "the week is already recorded, or the season is over."
                )
                yield Note(text, warning=True)
        for conflict, cause in CONFLICTS.items():
            if coming and (rows := coming.conflicts & conflict > 0).any():
                yield Note(f"Limits conflict for {season.name_rows(rows)}: {cause}.", warning=True)
        if coming is None:
            yield from season.explain_conflicts(self.replay.conflicts)

    def _on_warehouse(self) -> Iterator[Note]:
        season, coming = self.season, self.replay.coming
        stock, names = season.problem.warehouse, season.product_names

        def of(products: Ints) -> str:
            listed = some_of([names[code] for code in products[:5]], products.size)
            return f" of {listed}" if season.products else ""

        if (overdrawn := np.flatnonzero(self._shipped_by_product > stock)).size:
            text = (
                f"Recorded shipments{of(overdrawn)} exceed {SETTINGS['warehouse_stock'].mention}, "
                "which must count the whole season's stock, not only what is left."
            )
            yield Note(text, warning=True)
        if coming and (rationed := coming.reason == Reason.RATIONED).any():
            text = (
                "The warehouse cannot meet every request this week. Stock goes where it earns "
                f"most, which leaves less for {season.name_rows(rationed)}."
            )
            yield Note(text, warning=True)
        if (short := np.flatnonzero(self.warehouse_runs_out)).size:
            text = (
                f"The warehouse is expected to run out{of(short)}: with "
                f"{counted(self.warehouse_left[short].sum(), 'unit')} left, it falls short of "
                f"the forecast from week {self.warehouse_runs_out[short].min()}."
            )
            yield Note(text, warning=True)


def plan_season(season: Season) -> Plan:
    """Replay the observed weeks under the season's policy, and decide the coming week."""
    return Plan(season, season.run(season.policy, season.problem, season.units, season.records))
