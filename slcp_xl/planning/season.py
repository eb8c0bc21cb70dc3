"""A Season: the planner's tables and settings, checked against each other and ready to replay."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, ratio
from slcp_xl.core.events.in_season import LearningEvents
from slcp_xl.core.events.lift import deflated, season_factor
from slcp_xl.core.limits import Calendar, Sizes
from slcp_xl.core.lost_sales.estimate import LostSales
from slcp_xl.core.lost_sales.shelves import Shelves
from slcp_xl.core.policies import create_policy
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.replay import Records, Replay, replay
from slcp_xl.messages import InputError, Note, some_of
from slcp_xl.planning import beliefs
from slcp_xl.planning.events import Diary, Planned
from slcp_xl.planning.names import Codes, product_names
from slcp_xl.planning.oddities import on_spikes
from slcp_xl.planning.past import read_past, without_past
from slcp_xl.planning.season_forecast import with_season_forecasts
from slcp_xl.planning.stockouts import lost_this_season, shelves_this_season
from slcp_xl.planning.supply import on_late_receipts, read_trucks, read_warehouse
from slcp_xl.planning.timeline import read_records, read_timeline
from slcp_xl.planning.values import Values
from slcp_xl.progress import tracked
from slcp_xl.settings import SETTINGS
from slcp_xl.tables.account import account_of
from slcp_xl.tables.table import Inputs, Table


@dataclass(frozen=True)
class Season:
    inputs: Inputs
    values: Values
    problem: Problem
    stated: beliefs.Stated
    units: Floats  # sales in the observed weeks
    records: Records
    product_names: Sequence[str]  # by code; one empty name where the table has no products
    retailer_names: Sequence[str]  # by code
    leave_one_out: bool
    notes: Sequence[Note]
    planned_events: Planned | None = None
    past_demand: Floats | None = None  # the history's filled rows, where lost sales were added

    @property
    def retailers(self) -> Sequence[str]:
        return self.inputs.sales.retailers

    @property
    def products(self) -> Sequence[str] | None:
        return self.inputs.sales.products

    @property
    def policy(self) -> str:
        return self.values.choice("policy")

    @property
    def observe(self) -> str | None:
        return self.values.choice("observe") or None

    @property
    def weeks(self) -> int:
        return self.problem.weeks

    @property
    def observed(self) -> int:
        return int(self.units.shape[1])

    @property
    def is_over(self) -> bool:
        return self.observed == self.weeks

    @property
    def estimates_lost_sales(self) -> bool:
        """Not where the planner says that the table is demand, or wants no correction."""
        return self.observe != "demand" and self.values.corrects_stockouts

    @cached_property
    def shelves(self) -> Shelves:
        return shelves_this_season(self.problem, self.units, self.records)

    @cached_property
    def lost_sales(self) -> LostSales | None:
        """None where no shelf is known to have been empty."""
        if not (self.estimates_lost_sales and self.records.show_stock):
            return None
        return lost_this_season(self.problem, self.units, self.shelves.empty)

    def run(
        self,
        policy: str,
        problem: Problem,
        units: Floats,
        records: Records | None = None,
        observe: str | None = None,
    ) -> Replay:
        """Replay this season, or a variation of it, under its settings for what policies see."""
        new_events = self.planned_events and self.planned_events.unlearned
        create, learner = partial(create_policy, policy), None
        if new_events and problem is self.problem:
            learner = LearningEvents(problem, new_events, create)
        seeing = observe or self.observe, self.values.corrects_stockouts
        track = partial(tracked, label=policy)
        result = replay(problem, learner or create(problem), units, records, *seeing, track)
        return replace(result, problem=learner.problem) if learner else result

    def name_rows(self, where: Bools) -> str:
        """The first few of the rows that `where` marks, and how many more there are."""
        return _name_rows(self.inputs.sales, where)

    def explain_conflicts(self, where: Bools) -> list[Note]:
        """For the rows whose limits conflicted at some time in a finished season."""
        if not where.any():
            return []
        rows = self.name_rows(where)
        return [Note(f"In some weeks, limits conflicted and held back stock for {rows}.")]


def build_season(inputs: Inputs, leave_one_out: bool = False) -> Season:
    """Raises InputError where settings are missing or contradict each other or the tables.

    With `leave_one_out` the season is for `backtest`, where its rows are each other's history.
    """
    sales, values = inputs.sales, Values(inputs)
    notes = [*account_of(inputs), *inputs.notes]
    for table in (sales, inputs.history, inputs.shipped):
        notes += [note for note in (table.notes if table else ()) if note not in notes]
    notes += values.notes()
    costs = values.costs(notes)
    timeline = read_timeline(inputs, values, notes)
    weeks = timeline.weeks
    product_codes, retailer_codes = codes = Codes(product_names(sales)), Codes(sales.retailers)
    product, retailer = product_codes.of(product_names(sales)), retailer_codes.of(sales.retailers)
    calendar = _calendar(values, weeks)
    warehouse, receipts = read_warehouse(inputs.business.receipts, values, product, weeks, notes)

    if inputs.history is not None and not leave_one_out:
        past = read_past(inputs, values, codes, weeks, notes)
    else:
        past = without_past(inputs, product_codes, notes)
    history, planned, events = past.history, None, None
    if inputs.business.events:
        diary = Diary(inputs.business.events, sales, weeks, inputs.business, "the season")
        planned = diary.planned(costs.price, past.lessons)
        teachers = past.teachers(product, retailer)
        events = planned.events(past.lessons, teachers, costs.price)
        notes += [*diary.notes(), *diary.on_prices(costs.price)]
        if not leave_one_out:
            notes += diary.explain(past.lessons, teachers)
    notes += on_spikes(sales, timeline.units, product, planned.marks if planned else None)

    stated = beliefs.read_stated(values, leave_one_out or history is not None, notes)
    rows = product, retailer, calendar.start
    stated = with_season_forecasts(stated, values, rows, timeline, past.by_name, notes)
    if history is None and timeline.observed < weeks and not leave_one_out:
        beliefs.require_complete(stated, values)
    itself = History(deflated(timeline.units, events), product, retailer)
    learned = beliefs.learn(stated, *rows, weeks, history, itself)

    problem = Problem(
        weeks=weeks,
        product=product,
        retailer=retailer,
        costs=costs,
        prior=learned.prior,
        prior_is_given=learned.prior_is_given,
        prior_variances=learned.prior_variances,
        expected=learned.expected,
        history=history,
        lineage=past.lineage[product],
        regression=learned.regression,
        calendar=calendar,
        sizes=Sizes(
            values.by_row("pack"),
            values.by_row("moq"),
            values.by_row("capacity", np.inf),
            values.by_row("service_level", 0.0),
        ),
        opening_stock=values.by_row("opening_stock"),
        warehouse=warehouse,
        alpha=values.number("alpha"),
        last_shipment_factor=values.number("last_shipment_factor"),
        cover=values.by_row("cover") if values.is_set("cover") else None,
        events=events,
        receipts=receipts,
        trucks=read_trucks(values, retailer),
        stock_is_paid=values.choice("stock_is_paid") == "yes",
    )
    notes += on_late_receipts(inputs.business.receipts, values, problem)
    notes += _explain_uplifts(problem, stated)
    if not leave_one_out:
        notes += beliefs.explain_prior(stated, problem.prior, history, values.choice("policy"))
        notes += beliefs.explain_new_products(problem, product_codes.planned, timeline.observed)
        notes += beliefs.explain_regression(problem, values.choice("policy"))
    records = read_records(inputs, values, timeline, notes)
    notes += _explain_limits(problem, sales, values)
    names = product_codes.planned, retailer_codes.planned
    return Season(
        inputs,
        values,
        problem,
        stated,
        timeline.units,
        records,
        *names,
        leave_one_out,
        notes,
        planned,
        past.demand,
    )


def _explain_uplifts(problem: Problem, stated: beliefs.Stated) -> list[Note]:
    if problem.events is None or not stated.is_complete.any():
        return []
    ordinary = problem.prior.mean * stated.is_complete
    change = float(ratio(ordinary @ season_factor(problem), ordinary.sum(), otherwise=1.0)) - 1
    text = (
        "The season demand that you gave is taken to be for ordinary weeks. Events come on top, "
        f"and change it by {change:+.0%}."
    )
    return [Note(text)] if abs(change) >= 0.005 else []


def _calendar(values: Values, weeks: int) -> Calendar:
    start = values.whole_by_row("start_week")
    if (late := np.flatnonzero(start > weeks)).size:
        raise InputError(
            f"{values.place('start_week', int(late[0]))}: {SETTINGS['start_week'].mention} is "
            f"{start[late[0]]}, after the season's last week, {weeks}. Count from the season's "
            "first week, which is 1."
        )
    return Calendar(
        values.whole_by_row("lead_time"),
        values.whole_by_row("review_interval"),
        start - 1,
        values.whole_by_row("last_ship_week", weeks) - 1,
    )


def _explain_limits(problem: Problem, sales: Table, values: Values) -> list[Note]:
    sizes, calendar = problem.sizes, problem.calendar
    causes = {
        "the price is not above the unit cost": problem.costs.understock == 0,
        "the case pack or minimum shipment conflicts with the capacity": (
            sizes.smallest > sizes.capacity
        ),
        "the case pack or minimum shipment is more than the warehouse stock": (
            sizes.smallest > problem.supply[problem.product]
        ),
        "the last shipping week comes before the first shipment is due": (
            calendar.last_dispatch < calendar.first_dispatch
        ),
    }
    notes = [
        Note(f"Nothing ships where {cause}: {_name_rows(sales, rows)}.", warning=True)
        for cause, rows in causes.items()
        if rows.any()
    ]
    if len(problem.warehouse) > 1 and "warehouse_stock" in values.shared:
        stock = values.number("warehouse_stock")
        notes.append(Note(f"The warehouse stock of {stock:,.0f} applies to each product."))
    return notes


def _name_rows(sales: Table, where: Bools) -> str:
    rows = np.flatnonzero(where)
    if sales.products:
        return some_of(
            [f"{sales.products[row]} at {sales.retailers[row]}" for row in rows[:5]], rows.size
        )
    noun = "retailer" if rows.size == 1 else "retailers"
    return f"{noun} {some_of([sales.retailers[row] for row in rows[:5]], rows.size)}"
