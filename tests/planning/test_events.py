"""Promotions, holidays and markdowns: given, learned, in conflict, and in each policy's plan."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.core.policies import POLICY_NAMES
from slcp_xl.messages import InputError
from slcp_xl.planning import backtest, build_season, sensitivity
from tests.business_chain import business_chain
from tests.chains import NO_DEMAND
from tests.support import PAPER, business, inputs, note_texts, plan, season, table

ROWS = {"products": ["hat", "hat", "sock", "sock"], "retailers": ["a", "b"] * 2}
WEEKS = 10


def promotion(**cells):
    return {"week": 3, "event": "Flyer", **cells}


def with_events(*events):
    return season(np.empty((4, 0)), weeks=WEEKS, business=business(events=events), **ROWS)


def steady_history(factor_of, products=8, stores=10, after=1.0):
    """100 a week, but for two flyers a product, which multiply it by `factor_of(product)`."""
    random, rate, lines = np.random.default_rng(0), np.full((products, stores, WEEKS), 100.0), []
    for product in range(products):
        for week in (product % 4, 5 + product % 4):
            rate[product, :, week] *= factor_of(product)
            rate[product, :, week + 1] *= after
            lines.append(promotion(week=week + 1, product=f"p{product}"))
    names = [f"p{row // stores}" for row in range(products * stores)]
    units = random.poisson(rate).reshape(-1, WEEKS)
    return table("History", units, [f"s{n}" for n in range(stores)] * products, names), lines


def learned(history, past_events, products=("new",), like=()):
    tables = business(like, events=[promotion(event="FLYER")], past_events=past_events)
    rows = {"products": list(products), "retailers": ["s0"] * len(products), "weeks": WEEKS}
    return season(
        np.empty((len(products), 0)), history=history, business=tables, **rows, **NO_DEMAND
    )


def test_a_narrower_line_wins_and_different_events_multiply():
    result = with_events(
        promotion(uplift=0.5, price=40),
        promotion(uplift=1, product="hat", price=30),
        promotion(event="Holiday", uplift=0.2, retailer="b"),
    )
    events = result.problem.events
    assert events.uplift[:, 2] == pytest.approx([2, 2.4, 1.5, 1.8])
    assert events.price[:, 2].tolist() == [30, 30, 40, 40]
    assert (np.delete(events.uplift, 2, axis=1) == 1).all()
    assert (np.delete(events.price, 2, axis=1) == 45).all()
    assert "their uplifts multiply" in note_texts(result)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([promotion(product="cap")], 'Events!product2: Sales has no product "cap"'),
        ([promotion(retailer="z")], 'Events!retailer2: Sales has no retailer "z"'),
        ([promotion(week=11)], "Events!week2: week 11 is outside the season"),
        ([promotion(week=0)], "Events!week2: week 0 is outside the season"),
        ([promotion(uplift=1), promotion(uplift=2)], "Events!uplift3: .*200%.*Events!uplift2"),
        (
            [promotion(price=30, product="hat"), promotion(event="Sale", price=25, retailer="b")],
            "Events!price2: the price for hat at b in week 3 is 30 here, but 25 in Events!price3",
        ),
    ],
)
def test_a_fault_names_its_cell(events, message):
    with pytest.raises(InputError, match=message):
        with_events(*events)


def test_a_line_typed_twice_counts_once():
    assert with_events(*[promotion(uplift=1)] * 2).problem.events.uplift.max() == 2


def test_a_blank_uplift_with_nothing_to_learn_from_is_none_under_a_warning():
    result = with_events(promotion())
    assert result.problem.events is None
    assert any(note.warning and '"Flyer" (Events!event2)' in note.text for note in result.notes)


def test_an_uplift_is_learned_and_taken_out_of_the_history():
    problem = learned(*steady_history(lambda _: 3)).problem
    assert problem.events.uplift[0] == pytest.approx([1, 1, 3, *[1] * 7], rel=0.04)
    assert problem.history.units.mean(axis=0) == pytest.approx([100] * WEEKS, rel=0.04)
    assert problem.prior.mean == pytest.approx(1000, rel=0.03)


def test_a_product_keeps_its_own_uplift_and_a_new_one_gets_more_doubt():
    like = [{"product": "twin", "like": "p1"}]
    past = steady_history(lambda product: 4 if product % 2 else 1.5)
    events = learned(*past, ["new", "p0", "p1", "twin"], like).problem.events
    new, weak, strong, twin = events.uplift[:, 2]
    assert [weak, strong] == pytest.approx([1.5, 4], rel=0.08)
    assert new == pytest.approx(2.75, rel=0.1)
    assert twin == strong
    assert events.doubt[0, 2] > 3 * events.doubt[1:, 2].max()


def test_the_doubt_is_how_much_the_event_has_varied():
    random = np.random.default_rng(1)
    past = steady_history(lambda _: 2 * np.exp(random.normal(0, 0.4)), products=60, stores=3)
    assert learned(*past).problem.events.doubt[0, 2] ** 0.5 == pytest.approx(0.4, rel=0.2)


def test_an_events_luck_is_not_left_in_the_ordinary_weeks():
    random = np.random.default_rng(1)
    past = steady_history(lambda _: 3 * np.exp(random.normal(0, 0.6)), products=30)
    by_product = learned(*past).problem.history.units.reshape(30, -1, WEEKS).mean(axis=1)
    # Left in, two weeks in ten with a deviation of 0.6 would give 0.27.
    assert np.log(by_product).std() < 0.1


def test_each_store_keeps_its_own_response_and_lends_it_through_like():
    powers = np.tile([0.7, 1.3], 5)
    history, lines = steady_history(lambda _: 4**powers, products=12)
    like = [{"retailer": "twin", "like": "s1"}]
    tables = business(retailers=like, events=[promotion()], past_events=lines)
    rows = {"products": ["new"] * 4, "retailers": ["s0", "s1", "twin", "other"], "weeks": WEEKS}
    case = season(np.empty((4, 0)), history=history, business=tables, **rows, **NO_DEMAND)
    weak, strong, twin, other = case.problem.events.uplift[:, 2]
    assert [weak, strong] == pytest.approx([4**0.7, 4**1.3], rel=0.1)
    assert twin == strong
    assert other == pytest.approx((4**powers).mean(), rel=0.05)


def test_a_past_event_on_a_row_that_hardly_sold_says_little():
    history = table("History", [[0, 1, 0, 0, 0, 0, 1, 0, 0, 0], [50] * WEEKS])
    uplift = learned(history, [promotion(retailer="1")]).problem.events.uplift[0, 2]
    assert 0.4 < uplift < 1.5


def test_a_dip_in_the_week_after_is_learned():
    uplift = learned(*steady_history(lambda _: 3, after=0.6)).problem.events.uplift[0]
    assert uplift[1:5] == pytest.approx([1, 3, 0.6, 1], rel=0.05)


def test_a_holiday_that_every_past_row_had_is_told_from_the_curve():
    curve = np.array([40, 60, 80, 100, 120, 140, 160, 180, 200, 220.0])
    units = np.outer([1, 2, 3], curve * np.where(np.arange(WEEKS) == 5, 2, 1))
    problem = learned(table("History", units), [promotion(week=6)]).problem
    assert problem.history.units[0] == pytest.approx(curve, rel=0.05)


def test_a_past_event_is_of_its_own_season():
    units = np.full((2, WEEKS), 100.0)
    units[1, 4] = 300
    history = table("History", units, ["s0"] * 2, ["hat (2024)", "hat (2025)"])
    history = replace(history, seasons=["2024", "2025"])
    line = promotion(week=5, product="hat", season="2025", uplift=2)
    assert (learned(history, [line]).problem.history.units == 100).all()
    with pytest.raises(InputError, match='Past events!season2: History has no season "2023"'):
        learned(history, [line | {"season": "2023"}])


def steady_plan(policy, sales, *events, **settings):
    history = steady_history(lambda _: 1)[0]
    rows = {"products": ["p0"], "retailers": ["s0"], "weeks": WEEKS, "history": history}
    tables = business(events=events)
    return plan([sales], policy=policy, business=tables, **rows, **(NO_DEMAND | settings))


@pytest.mark.parametrize("policy", POLICY_NAMES)
def test_every_policy_stocks_up_in_time_for_a_promotion(policy):
    sales, event = [100] * 5 + [500] + [100] * 4, promotion(week=6, uplift=4)
    knowing = steady_plan(policy, sales, event, lead_time=2, observe="sales").replay
    blind = steady_plan(policy, sales, lead_time=2, observe="sales").replay
    assert knowing.short[0, 5] == 0
    assert knowing.shortages.sum() < 0.25 * blind.shortages.sum()


@pytest.mark.parametrize("policy", ["multi", "cover", "adaptive"])
def test_a_promotions_sales_are_not_taken_for_the_new_level(policy):
    result = steady_plan(policy, [100, 100, 400], promotion(uplift=3))
    assert result.advice.rest_of_season == pytest.approx(700, rel=0.12)
    assert "no earlier week" not in note_texts(result)


@pytest.mark.parametrize("policy", ["multi", "cover", "adaptive"])
def test_an_event_that_no_past_season_had_is_learned_from_its_first_week(policy):
    sales, events = [100, 100, 300, 100, 100, 100, 300], [promotion(), promotion(week=7)]
    result = steady_plan(policy, sales[:6], *events)
    assert result.advice.forecast == pytest.approx(300, rel=0.15)
    assert 'learned from this season\'s sales so far: "Flyer" +2' in note_texts(result)
    unaware = steady_plan(policy, sales[:2], *events)
    assert unaware.advice.forecast == pytest.approx(100, rel=0.1)
    assert (unaware.shipments == result.shipments[:, :3]).all()


def test_an_event_that_shows_no_uplift_in_this_season_changes_nothing():
    sales = [95, 104, 108, 99, 101, 97]
    marked = steady_plan("cover", sales, promotion(), promotion(week=7))
    assert (marked.shipments == steady_plan("cover", sales).shipments).all()


def test_the_125_percent_rule_adds_the_uplift_of_that_weeks_share():
    result = steady_plan("rule", [], promotion(uplift=1), expected=1000)
    assert result.ship_now == pytest.approx(1.25 * 1100, rel=0.01)


def test_a_closed_week_teaches_nothing():
    result = steady_plan("cover", [100, 100, 0], promotion(uplift=-1))
    assert result.advice.rest_of_season == pytest.approx(700, rel=0.05)


def test_a_row_left_out_learns_its_uplift_from_the_others_alone():
    history, lines = steady_history(lambda _: 3, products=5, stores=3)
    rows = {"retailers": history.retailers, "products": history.products, "observe": "sales"}

    def outcome(units, events):
        given = inputs(units, business=business(events=events), **rows, **(PAPER | NO_DEMAND))
        return backtest(build_season(given, leave_one_out=True), ["single"]).outcomes["single"]

    shipped = outcome(history.units, lines).shipped
    assert ((shipped > 1400) & (shipped < 1600)).all()  # the mean, and some safety stock
    changed = history.units * np.where(np.arange(15) < 3, 5, 1)[:, None]
    assert (outcome(changed, lines).shipped[:3] == shipped[:3]).all()


def test_a_sensitivity_study_keeps_the_scenarios_apart():
    chain = business_chain(2, products=2, stores=4, weeks=8)
    result, own = sensitivity(chain.season()), chain.season().problem.costs
    scenario = result.prices[-1]
    alone = chain.season()
    scale = (scenario.costs.price / own.price)[:, None]
    events = replace(alone.problem.events, price=alone.problem.events.price * scale)
    problem = replace(alone.problem, costs=scenario.costs, events=events)
    assert scenario.multi_cost == pytest.approx(alone.run("multi", problem, alone.units).cost)
