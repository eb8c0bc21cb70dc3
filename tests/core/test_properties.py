"""What must hold for every policy, on random seasons with random limits."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson

from slcp_xl.core.lost_sales.shelves import supplied_by
from slcp_xl.core.policies import POLICY_NAMES
from slcp_xl.core.policy import Reason
from tests.support import TABLE_1, note_texts, outcome, plan

every_policy = pytest.mark.parametrize("policy", POLICY_NAMES)
quick = settings(max_examples=25)


@dataclass(frozen=True)
class Case:
    units: np.ndarray
    retailers: list
    products: list
    history: np.ndarray | None
    settings: dict

    def plan(self, policy, **changes):
        arguments = {**vars(self), **self.settings, "weeks": self.units.shape[1], **changes}
        del arguments["settings"]
        return plan(**arguments, policy=policy)

    def setting(self, name, default):
        return np.broadcast_to(self.settings.get(name, default), len(self.units))

    def shuffled(self, order):
        return replace(
            self,
            units=self.units[order],
            retailers=[self.retailers[row] for row in order],
            products=[self.products[row] for row in order],
            settings={k: v[order] if np.ndim(v) else v for k, v in self.settings.items()},
        )


@st.composite
def cases(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows, weeks = draw(st.sampled_from([1, 4, 9, 30])), draw(st.integers(1, 9))
    size = draw(st.sampled_from([2, 20, 5000]))

    def by_row(*options):
        return random.choice(options, rows).astype(float)

    def seasons(count):
        level = size * random.gamma(3, 1 / 3, (count, 1))
        returned = random.poisson(0.3, (count, weeks))
        return (random.poisson(level * random.gamma(2, 0.5, (count, weeks))) - returned) * 1.0

    limits = {
        "lead_time": by_row(0, 1, 3),
        "review_interval": by_row(1, 1, 2, 3),
        "pack": by_row(1, 4, 6),
        "moq": by_row(0, size, 2 * size),
        "capacity": by_row(size, 4 * size, 40 * size),
        "last_ship_week": by_row(*range(1, weeks + 1)),
        "service_level": by_row(0, 0.9, 0.99),
        "start_week": by_row(1, 1, (weeks + 1) // 2),
        "opening_stock": by_row(0, 0, size),
        "warehouse_stock": float(random.integers(0, size * weeks * rows // 2 + 2)),
        "observe": "sales",
    }
    chosen = {name: value for name, value in limits.items() if draw(st.booleans())}
    corners = np.sort(random.integers(0, 2 * size * weeks, (3, rows)), axis=0)
    chosen |= dict(zip(("low", "likely", "high"), corners, strict=True))
    chosen |= {
        "price": by_row(20, 25, 45, 45, 90),
        "salvage": by_row(-5, 0, 10, 10, 20),
        "shipping_cost": by_row(0, 20, 150),
    }
    has_started = np.arange(1, weeks + 1) >= np.reshape(chosen.get("start_week", 1), (-1, 1))
    return Case(
        seasons(rows) * has_started,
        [f"store {row // 2}" for row in range(rows)],
        ["ab"[row % 2] for row in range(rows)],
        draw(st.sampled_from([None, seasons(2), seasons(12)])),
        chosen,
    )


@every_policy
@quick
@given(cases())
def test_units_are_conserved_and_every_limit_holds(policy, case):
    result = case.plan(policy)
    weeks, shipments = case.units.shape[1], result.shipments
    assert (shipments >= 0).all()
    assert (shipments % case.setting("pack", 1)[:, None] == 0).all()
    for code, name in enumerate(sorted(set(case.products))):
        stock = case.settings.get("warehouse_stock", np.inf)
        shipped = shipments[np.array(case.products) == name].sum()
        assert shipped <= stock
        assert shipped + result.warehouse_left[code] == stock

    for row, demand in enumerate(case.units):
        lead, start = int(case.setting("lead_time", 0)[row]), case.setting("start_week", 1)[row]
        opening = shelf = case.setting("opening_stock", 0)[row]
        arriving, sold, first = np.zeros(weeks), 0, max(start - 1 - lead, 0)
        for week in range(weeks):
            if quantity := shipments[row, week]:
                assert case.setting("price", 0)[row] > 20
                assert case.setting("moq", 0)[row] <= quantity
                assert first <= week < case.setting("last_ship_week", weeks)[row]
                assert (week - first) % case.setting("review_interval", 1)[row] == 0
                arriving[week + lead if week else 0] += quantity  # out of range if it is too late
                assert shelf + arriving[week:].sum() <= case.setting("capacity", np.inf)[row]
            shelf += arriving[week]
            sale = min(shelf, demand[week])
            shelf, sold = shelf - sale, sold + sale
            assert result.replay.stock[row, week] == shelf
        assert opening + shipments[row].sum() == sold + result.replay.returns[row]
        assert demand.sum() == sold + result.replay.shortages[row]


@every_policy
@quick
@given(cases(), st.integers(0, 8))
def test_later_weeks_never_change_earlier_decisions(policy, case, week):
    week %= case.units.shape[1]
    changed = case.units.copy()
    changed[:, week:] *= 3
    known = slice(0, week + 1)
    whole = case.plan(policy).shipments
    assert (case.plan(policy, units=changed).shipments[:, known] == whole[:, known]).all()
    assert (case.plan(policy, units=case.units[:, :week]).shipments == whole[:, known]).all()


@every_policy
@settings(max_examples=10)
@given(cases())
def test_planning_each_monday_from_the_records_gives_the_full_replay(policy, case):
    whole = case.plan(policy, observe="sales").replay
    for week in range(1, case.units.shape[1]):
        records = {"units": whole.sold[:, :week], "shipped": whole.shipments[:, :week]}
        monday = case.plan(policy, observe=None, **records)
        # Records cannot tell an idle shelf with a unit or two from an empty one.
        if (monday.season.shelves.empty == whole.sold_out[:, :week]).all():
            assert (monday.ship_now == whole.shipments[:, week]).all()
        assert (monday.season.shelves.empty >= whole.sold_out[:, :week]).all()


@every_policy
@quick
@given(cases(), st.randoms())
def test_row_order_does_not_matter(policy, case, random):
    order = random.sample(range(len(case.units)), len(case.units))
    assert (case.shuffled(order).plan(policy).shipments == case.plan(policy).shipments[order]).all()


@every_policy
@quick
@given(cases(), st.integers(0, 8))
def test_advice_is_finite_and_a_missed_service_level_is_reported(policy, case, week):
    result = case.plan(policy, units=case.units[:, : week % case.units.shape[1]])
    advice, coming = result.advice, result.replay.coming
    assert all(np.isfinite(figures).all() for figures in vars(advice).values())
    assert ((advice.forecast_low >= 0) & (advice.forecast_low <= advice.forecast_high)).all()
    assert (advice.forecast <= advice.rest_of_season + 1e-6).all()
    assert ((advice.run_out_chance >= 0) & (advice.run_out_chance <= 1)).all()
    needed = coming.proposal.cover.quantile(case.setting("service_level", 0))
    missed = (case.setting("service_level", 0) > 0) & (advice.quantity > 0)
    missed &= coming.week.position + advice.quantity < needed - 1e-6
    assert (advice.conflicts[missed] > 0).all()


@every_policy
@quick
@given(cases(), st.integers(0, 8))
def test_each_reason_is_true_and_promises_no_shipment_that_the_limits_forbid(policy, case, week):
    weeks = case.units.shape[1]
    week %= weeks
    result = case.plan(policy, units=case.units[:, :week])
    advice, before = result.advice, result.replay.coming.week
    for row, (reason, quantity) in enumerate(zip(advice.reason, advice.quantity, strict=True)):
        defaults = {"lead_time": 0, "review_interval": 1, "start_week": 1, "last_ship_week": weeks}
        defaults |= {"pack": 1, "moq": 0, "capacity": np.inf, "price": 0, "service_level": 0}
        lead, every, start, last, pack, moq, capacity, price, level = (
            case.setting(*each)[row] for each in defaults.items()
        )
        first, smallest = int(max(start - 1 - lead, 0)), max(np.ceil(moq / pack), 1) * pack
        reviews = range(first, weeks, int(every))
        chances = [w for w in reviews if w < last and (w == 0 or w + lead < weeks)]
        left = result.warehouse_left[result.season.problem.product[row]]
        has_more = max(chances, default=0) > week and left >= smallest
        room = capacity - before.position[row]
        holds = {
            Reason.ENOUGH_STOCK: not quantity
            and before.position[row] + 0.5 >= advice.forecast[row],
            Reason.FIRST_OF_SEVERAL: quantity and has_more and not before.shipped[row].any(),
            Reason.ONLY_SHIPMENT: quantity and not before.shipped[row].any(),
            Reason.TOP_UP: quantity and has_more,
            Reason.LAST_SHIPMENT: quantity,
            Reason.NOT_WORTH_SHIPPING: not quantity and week in chances and smallest <= room,
            Reason.WORTH_WAITING: not quantity and has_more and smallest <= room,
            Reason.HELD_BACK: has_more and np.isfinite(left),
            Reason.SHIPS_ONCE: not quantity and week > first,
            Reason.NO_MARGIN: not quantity and price <= 20,
            Reason.NOT_STARTED: not quantity and week < first,
            Reason.NOT_REVIEW_WEEK: not quantity and week not in reviews,
            Reason.SHIPPING_CLOSED: not quantity and week >= last,
            Reason.ARRIVES_TOO_LATE: not quantity and week + lead >= weeks,
            Reason.SERVICE_LEVEL: quantity and level,
            Reason.BELOW_MINIMUM: not quantity and 1 < smallest <= room,
            Reason.CAPACITY: max(quantity + pack, smallest) > room,
            Reason.RATIONED: np.isfinite(left),
            Reason.TARGET_MET: not quantity and policy == "cover",
        }
        assert holds[reason], (row, Reason(reason))


@every_policy
@quick
@given(cases(), st.integers(0, 8))
def test_a_service_level_is_met_or_a_warning_says_why_not(policy, case, week):
    result = case.plan(policy, units=case.units[:, : week % case.units.shape[1]], service_level=0.9)
    is_met = (result.advice.run_out_chance <= 0.1 + 1e-6) | (result.advice.forecast == 0)
    is_told = any(note.warning and "service level" in note.text for note in result.notes)
    assert is_met.all() or is_told


@pytest.mark.parametrize("policy", ["multi", "heuristic", "cover"])
@quick
@given(cases(), st.integers(0, 8), st.sampled_from([3, 100]))
def test_scaling_demand_history_and_estimates_scales_the_forecast(policy, case, week, factor):
    def forecast(scale):
        # Far from the paper's size, and with no shelf empty, as counting noise does not scale.
        corners = {name: scale * (case.settings[name] + 1) for name in ("low", "likely", "high")}
        history = None if case.history is None else scale * case.history
        units = scale * case.units[:, : week % case.units.shape[1]]
        changes = {"units": units, "history": history, "observe": "demand", "cover": 3}
        return case.plan(policy, **changes, **corners).advice.rest_of_season

    assert forecast(1000 * factor) == pytest.approx(factor * forecast(1000), rel=0.01, abs=factor)


@pytest.mark.parametrize("policy", ["heuristic", "cover", "adaptive"])
@quick
@given(cases(), st.integers(0, 8))
def test_no_range_is_narrower_than_counting_noise(policy, case, week):
    advice = case.plan(policy, units=case.units[:, : week % case.units.shape[1]]).advice
    low, high = poisson.ppf([[0.1], [0.9]], np.maximum(advice.forecast, 1e-9))
    assert (advice.forecast_high - advice.forecast_low >= high - low - 1).all()


@settings(max_examples=15)
@given(cases())
def test_lost_sales_are_finite_and_fall_only_in_weeks_that_ended_empty_or_looked_it(case):
    true = case.plan("heuristic", observe="sales").replay
    lost = case.plan("rule", units=true.sold, shipped=true.shipments, observe=None).lost_sales
    assert lost or not true.sold_out.any()
    if lost:
        problem = true.problem
        # Books are seldom right to the unit, so a shelf with a unit or two and no sale may count.
        left = supplied_by(true.shipments, problem.calendar.lead_time, problem.opening_stock)
        left = left - true.sold.cumsum(axis=1)
        assert (lost.empty >= true.sold_out).all()
        assert (lost.empty <= true.sold_out | (left <= 2) & (true.sold <= 0)).all()
        assert ((lost.draws >= 0) & (lost.draws < 1e8)).all()
        assert lost.low <= lost.likely <= lost.high


@every_policy
@pytest.mark.parametrize("price", [20, 5])
def test_nothing_ships_without_a_margin(policy, price):
    result = plan(TABLE_1, policy=policy, price=price, service_level=0.9)
    assert not result.shipments.any()
    assert "Nothing ships where the price is not above the unit cost" in note_texts(result)


@pytest.mark.parametrize("policy", ["rule", "single", "multi", "heuristic"])
def test_no_demand_costs_nothing(policy):
    assert outcome(policy, np.zeros((3, 12)), low=0, likely=0, high=0).cost.tolist() == [0, 0, 0]


def test_certain_demand_costs_one_shipment():
    result = outcome("heuristic", [[10, 30, 60]], low=100, likely=100, high=100)
    assert (result.shipped.tolist(), result.cost.tolist()) == ([100], [20])


def test_free_returns_ship_the_highest_demand_once():
    result = outcome("heuristic", salvage=20)
    assert (set(result.shipped), result.cost.sum()) == ({311}, 34 * 20)
