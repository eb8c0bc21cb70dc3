"""The warehouse after the coming week's shipments, and what a planner is told of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, nearest, ratio
from slcp_xl.core.decision import Decision
from slcp_xl.core.events.lift import share_of_rest
from slcp_xl.core.policy import Reason
from slcp_xl.core.receipts import last_useful_week, next_receipt, received, to_come_in_time
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.season import Season
from slcp_xl.settings import SETTINGS

IF_PAID_FOR = (
    "If what stays there fetches only its salvage value, set "
    f"{SETTINGS['stock_is_paid'].mention} to yes, to ship more and earn more."
)
_AMPLE = 1.5  # times what the retailers are expected to need


@dataclass(frozen=True)
class Warehouse:
    """By product code. See Plan."""

    season: Season
    replay: Replay

    @cached_property
    def left(self) -> Floats:
        problem = self.season.problem
        had = problem.warehouse + received(problem, 0, self.season.observed + 1)
        return np.maximum(had - self._shipped, 0.0)

    @cached_property
    def still_to_arrive(self) -> Floats:
        return received(self.season.problem, self.season.observed + 1)

    @cached_property
    def next_receipt(self) -> Ints:
        due = next_receipt(self.season.problem, self.season.observed)
        return np.where(due <= last_useful_week(self.season.problem), due + 1, 0)

    @cached_property
    def runs_out(self) -> Ints:
        if self.replay.coming is None:
            return np.zeros(len(self.left), dtype=np.int64)
        return _week_of_running_out(self.replay.coming, self.left)

    def notes(self) -> Iterator[Note]:
        yield from self._on_overdrawing()
        if coming := self.replay.coming:
            yield from self._on_shortage(coming)
            if self.season.policy == "adaptive" and not self.season.values.is_set("stock_is_paid"):
                yield from self._on_surplus(coming)

    @cached_property
    def _shipped(self) -> Floats:
        return np.asarray(np.bincount(self.season.problem.product, self.replay.shipped))

    def _on_overdrawing(self) -> Iterator[Note]:
        problem, shipments, drawn = self.season.problem, self.replay.shipments, self._shipped
        stock = SETTINGS["warehouse_stock"].mention
        limit = f"{stock}, which must count the whole season's stock, not only what is left."
        if problem.receipts is not None:
            taken = np.column_stack([np.bincount(problem.product, week) for week in shipments.T])
            drawn = (taken - problem.receipts[:, : shipments.shape[1]]).cumsum(axis=1).max(axis=1)
            limit = (
                f"what the warehouse had by then. Check the receipts' weeks, and {stock}, which "
                "is the stock before the season and not what is left."
            )
        if (products := np.flatnonzero(drawn > problem.warehouse)).size:
            yield Note(f"Recorded shipments{self._of(products)} exceed {limit}", warning=True)

    def _on_shortage(self, coming: Decision) -> Iterator[Note]:
        season, rationed = self.season, coming.reason == Reason.RATIONED
        if (now := np.unique(season.problem.product[rationed])).size:
            outcome = "Stock goes where it earns most"
            if not coming.quantity[np.isin(season.problem.product, now)].any():
                outcome = "It has too little for any shipment"
            elif not season.products:
                outcome += f", which leaves less for {season.name_rows(rationed)}"
            text = f"The warehouse cannot meet every request{self._of(now, 'for')} this week."
            yield Note(f"{text} {outcome}.{self._relief(now)}", warning=True)
        if (later := np.setdiff1d(np.flatnonzero(self.runs_out), now)).size:
            week = self.runs_out[later].min()
            when = f", the first in week {week}"
            if later.size == 1:
                left = counted(self.left[later[0]], "unit")
                when = f": with {left} left, it falls short of the forecast from week {week}"
            text = f"The warehouse is expected to run out{self._of(later)}{when}."
            yield Note(text + self._relief(later), warning=True)

    def _on_surplus(self, coming: Decision) -> Iterator[Note]:
        problem, stock = self.season.problem, self.left + self.still_to_arrive
        stock = np.nan_to_num(stock, posinf=0.0)
        is_marked_down = np.bincount(problem.product, in_clearance(self.season)[:, -1]) > 0
        need = (coming.proposal.rest.mean - coming.week.position - coming.quantity).clip(min=0)
        if (products := np.flatnonzero(is_marked_down & (stock > 0))).size:
            text = f"No stock leaves the warehouse for a markdown below cost{self._of(products)}."
            yield Note(f"{text} {IF_PAID_FOR}", warning=True)
        elif (products := np.flatnonzero(stock > _AMPLE * np.bincount(problem.product, need))).size:
            yield Note(
                f"The warehouse has more{self._of(products)} than is likely to sell. {IF_PAID_FOR}"
            )

    def _of(self, products: Ints, word: str = "of") -> str:
        listed = some_of([self.season.product_names[code] for code in products[:5]], products.size)
        return f" {word} {listed}" if self.season.products else ""

    def _relief(self, products: Ints) -> str:
        """What to add to a warning that these products are short."""
        weeks = self.next_receipt[products]
        if not weeks.any():
            return ""
        if products.size > 1:
            return f" The next receipt for any of them is due in week {weeks[weeks > 0].min()}."
        units = to_come_in_time(self.season.problem, self.season.observed)[products[0]]
        return (
            f" That allows for the {counted(units, 'unit')} still to arrive, from week {weeks[0]}."
        )


def in_clearance(season: Season) -> Bools:
    """By row and remaining week: whether events keep the price at or below cost from then on."""
    problem = season.problem
    if problem.events is None:
        return np.zeros((problem.rows, season.weeks - season.observed), dtype=bool)
    is_low = problem.events.price[:, season.observed :] <= problem.costs.cost[:, None]
    is_low &= problem.costs.understock[:, None] > 0
    return np.logical_and.accumulate(is_low[:, ::-1], axis=1)[:, ::-1]


def _week_of_running_out(decision: Decision, left: Floats) -> Ints:
    """By product: the first week whose expected demand `left` and receipts cannot meet, or 0."""
    problem, now = decision.problem, decision.week.index
    runs_out = np.zeros(len(left), dtype=np.int64)
    if not np.isfinite(left).any():
        return runs_out
    ships_again = problem.calendar.cover_end(now, problem.weeks) < problem.weeks
    ships_again &= ~np.isin(
        decision.reason, [Reason.ONLY_SHIPMENT, Reason.SHIPS_ONCE, Reason.NO_MARGIN]
    )
    stock = np.maximum(decision.week.position, decision.proposal.before_arrival) + decision.quantity
    rest, product = decision.proposal.rest.mean, problem.product
    # A receipt meets a week's demand only if it comes a lead time before, for the typical unit.
    waiting = np.bincount(product, rest * problem.calendar.lead_time, len(left))
    lead_time = nearest(ratio(waiting, np.bincount(product, rest, len(left))))
    for week in range(problem.weeks, now, -1):
        need = np.maximum(rest * share_of_rest(problem, now, week) - stock, 0.0) * ships_again
        supply = left
        if problem.receipts is not None:
            in_time = np.arange(now + 1, problem.weeks) < week - lead_time[:, None]
            supply = left + (problem.receipts[:, now + 1 :] * in_time).sum(axis=1)
        runs_out[np.bincount(product, need, len(left)) > supply + 0.5] = week
    runs_out[problem.product[decision.reason == Reason.RATIONED]] = now + 1
    return runs_out
