"""Figures and lines that are valid in themselves, but would mislead a plan."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.planning import build_season
from slcp_xl.tables.last_year import with_last_year
from tests.chains import NO_DEMAND, chain
from tests.support import PAPER, business, inputs, plan, season, table

STORES, AHEAD = ["A", "B", "C", "D"], np.full((4, 8), np.nan)


def steady():
    return np.tile([20.0, 22, 19, 21, 20, 18, 21, 19], (4, 1))


def warnings(result):
    return " | ".join(note.text for note in result.notes if note.warning)


def from_history(units, **arguments):
    history = table("History", units, STORES)
    return season(AHEAD, retailers=STORES, history=history, **NO_DEMAND | arguments)


def test_a_slip_is_named_by_its_cell_in_the_history_and_in_the_sales():
    units = steady()
    units[1, 5] = 1800
    assert "History!G3: over 8 times any other week" in warnings(from_history(units))
    assert "Sales!G3: over 8 times any other week" in warnings(season(units))


def test_a_peak_that_all_stores_share_is_no_slip():
    units = steady()
    units[:, 5] = 400
    assert "any other week" not in warnings(from_history(units))


@pytest.mark.parametrize("shape", [{}, {"size": 5}, {"lump": 24}, {"product_spread": 1.5}])
def test_an_ordinary_chain_has_nothing_odd(shape):
    found = warnings(chain(5, **shape).season())
    assert "any other week" not in found
    assert "has no sales at" not in found


@pytest.mark.parametrize(("weeks", "span"), [(5, "weeks 1 to 5"), (8, "weeks 1 to 8")])
def test_a_store_that_may_not_have_been_open_is_named(weeks, span):
    units = steady()
    units[2, :weeks] = 0
    assert f"The history has no sales at C ({span})" in warnings(from_history(units))
    like = business(retailers=[{"retailer": "C", "like": "A"}])
    assert "has no sales at" not in warnings(from_history(units, business=like))


def test_a_store_that_started_late_last_year_is_as_large_as_its_weeks_showed():
    units = steady()
    units[2, :5] = 0
    past = inputs(units, retailers=STORES, start_week=[1, 1, 6, 1])
    now = inputs(AHEAD, retailers=STORES, **PAPER | NO_DEMAND)
    result = build_season(with_last_year(replace(now, history=past.sales), past, "Last year"))
    assert result.problem.prior.mean == pytest.approx([160] * 4, rel=0.1)
    assert "has no sales at" not in warnings(result)


def test_an_event_on_top_of_last_years_unlisted_peak_is_warned_of():
    units, holiday = steady(), [{"week": 5, "event": "Holiday", "uplift": 2.0}]
    assert "counts twice" not in warnings(from_history(units, business=business(events=holiday)))
    units[:, 4] *= 3
    assert "peak in week 5" in warnings(from_history(units, business=business(events=holiday)))
    listed = business(events=holiday, past_events=holiday)
    assert "counts twice" not in warnings(from_history(units, business=listed))


@pytest.mark.parametrize(("price", "is_odd"), [(0.3, True), (300, True), (15, False), (50, False)])
def test_an_events_price_far_from_the_usual_one_is_named(price, is_odd):
    events = business(events=[{"week": 5, "event": "Sale", "uplift": 0.5, "price": price}])
    found = warnings(season(AHEAD, business=events))
    assert (f"Events!price2: the price is {price}, where" in found) == is_odd


def test_a_row_starts_once_both_its_store_and_its_product_have():
    lists = business(
        products=[{"product": "X", "start_week": 3, "last_ship_week": 6}],
        retailers=[
            {"retailer": "A", "start_week": 1, "last_ship_week": 8},
            {"retailer": "B", "start_week": 4, "last_ship_week": 5},
        ],
    )
    result = season(AHEAD[:2], retailers=STORES[:2], products=["X"] * 2, business=lists)
    calendar = result.problem.calendar
    assert (calendar.start.tolist(), calendar.last_dispatch.tolist()) == ([2, 3], [5, 4])


@pytest.mark.parametrize("uplift", [1.0, 4.0, 9.0])
def test_the_heuristics_first_shipment_meets_an_event_in_the_first_week(uplift):
    settings = {"history": table("History", steady(), STORES), "retailers": STORES}
    settings |= {"low": 60, "likely": 160, "high": 260, "shipping_cost": 2}
    launch = business(events=[{"week": 1, "event": "Launch", "uplift": uplift}])
    more = plan(AHEAD, business=launch, **settings).ship_now - plan(AHEAD, **settings).ship_now
    assert (more >= 20 * uplift - 1).all()


def test_an_extra_zero_is_a_slip_unless_an_event_explains_it():
    units = np.hstack([steady(), steady()])
    units[0, 4] = 200
    assert "Sales!F2: over 8 times" in warnings(season(units))
    fair = business(events=[{"week": 5, "event": "Fair", "retailer": "1", "uplift": 9.0}])
    assert "any other week" not in warnings(season(units, business=fair))


def test_a_week_with_no_sale_anywhere_is_warned_of_unless_all_were_shut():
    units = steady()
    units[:, 4] = 0
    assert "No retailer sold anything in week 5, which" in warnings(plan(units, weeks=12))
    shut = business(events=[{"week": 5, "event": "Shut", "uplift": -0.99}])
    assert "sold anything" not in warnings(plan(units, weeks=12, business=shut))


@pytest.mark.parametrize(
    ("weekly", "weeks", "found"), [(80, 3, "early"), (3, 6, "late"), (20, 6, None)]
)
def test_with_no_history_a_hit_or_a_flop_may_pass_for_timing(weekly, weeks, found):
    settings = {"low": 160, "likely": 240, "high": 320, "weeks": 12, "observe": "demand"}
    text = warnings(plan(np.full((6, weeks), weekly), policy="adaptive", **settings))
    assert f"is taken to be {found}" in text if found else "is taken to be" not in text


def test_two_years_workbooks_of_one_name_stay_two_seasons():
    year, now = inputs(steady(), retailers=STORES), inputs(AHEAD, retailers=STORES)
    history = year.sales
    for _ in range(2):
        past = replace(year, history=history)
        history = with_last_year(replace(now, history=history), past, "next.xlsx").history
    assert len(set(history.seasons)) == 3


def test_last_years_final_count_of_nothing_corrects_the_history():
    units = steady()
    units[2, 4:] = 0
    past = inputs(units, retailers=STORES, on_hand=[np.nan, np.nan, 0, np.nan])
    now = inputs(AHEAD, retailers=STORES, **PAPER | NO_DEMAND)
    result = build_season(with_last_year(replace(now, history=past.sales), past, "Last year"))
    assert result.problem.history.units[2].sum() == pytest.approx(160, rel=0.15)
