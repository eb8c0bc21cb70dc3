"""The warehouse after the coming week's shipments, and what a planner is told of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, sums_by
from slcp_xl.core.decision import Decision
from slcp_xl.core.policies import PAPERS_POLICIES
from slcp_xl.core.policy import Reason
from slcp_xl.core.receipts import last_useful_week, next_receipt, received, to_come_in_time
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.flow import by_week, draw_down, will_supply
from slcp_xl.planning.season import Season
from slcp_xl.settings import SETTINGS

IF_PAID_FOR = (
    "If what stays there fetches only its salvage value, set "
    f"{SETTINGS['stock_is_paid'].mention} to yes, and adaptive ships it more freely."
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
        coming, problem = self.replay.coming, self.season.problem
        if coming is None or not np.isfinite(self.left).any():
            return np.zeros(len(self.left), dtype=np.int64)
        now, policy = coming.week.index, self.season.policy
        # Table 2's curve is only the paper's policies' belief, and the outlook's is slow to get.
        curve = np.diff(problem.regression.share_by)[now:]
        if problem.history is None and policy not in PAPERS_POLICIES:
            curve = np.ones(len(curve))
        stock = np.maximum(coming.week.position, coming.proposal.before_arrival) + coming.quantity
        demand, is_supplied = by_week(coming, curve), will_supply(coming, policy)
        is_out = draw_down(problem, demand, stock, self.left, is_supplied).unmet.cumsum(1) > 0.5
        is_out[problem.product[coming.reason == Reason.RATIONED], 0] = True
        return np.where(is_out.any(axis=1), now + 1 + is_out.argmax(axis=1), 0)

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
            taken = sums_by(problem.product, shipments)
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
        problem, now = self.season.problem, self.season.observed
        is_open = (
            problem.calendar.next_arrival(np.full(problem.rows, now), problem.weeks) < problem.weeks
        )
        is_open &= problem.costs.understock > 0
        stock = np.nan_to_num(self.left + to_come_in_time(problem, now), posinf=0.0)
        stock *= np.bincount(problem.product, is_open) > 0
        need = (coming.proposal.rest.mean - coming.week.position - coming.quantity).clip(min=0)
        is_marked_down = np.zeros(len(stock), dtype=bool)
        if problem.events is not None:
            is_low = is_open & (problem.events.price[:, -1] <= problem.costs.cost)
            is_marked_down = np.bincount(problem.product, is_low) > 0
        if (products := np.flatnonzero(is_marked_down & (stock > 0) & (self.runs_out == 0))).size:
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
