"""Forecasts, reasons and verdicts that agree with the figures beside them."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.planning import backtest, plan_season
from slcp_xl.report.wording import reasons
from tests.business_chain import business_chain
from tests.chains import NO_DEMAND, chain
from tests.support import TABLE_1, note_texts, plan, season, table

STORES = list("ABCDEFGH")
HISTORY = table("History", np.random.default_rng(0).poisson(40, (8, 10)), STORES)
KNOWN = {"history": HISTORY, "retailers": STORES, "weeks": 10, **NO_DEMAND}


@pytest.mark.parametrize("weekly", [4, 10, 400])
def test_the_heuristic_forecasts_a_flop_or_a_hit_near_its_sales(weekly):
    rest = plan(np.full((8, 5), weekly), observe="demand", **KNOWN).advice.rest_of_season
    assert rest == pytest.approx(5 * weekly, rel=0.5)


def test_a_store_that_the_heuristic_leaves_empty_is_named():
    units = HISTORY.units.copy()
    units[0] = 0
    settings = KNOWN | {"history": replace(HISTORY, units=units)}
    result = plan(np.full((8, 3), 40), shipped=[[120]] + [[400]] * 7, **settings)
    assert result.ship_now[0] == 0
    assert "ships only once to retailer A, now empty" in note_texts(result)


def test_products_that_come_back_are_replayed_as_known():
    shops = chain(2, product_spread=2)
    returning = replace(shops.history, products=shops.products)
    text = note_texts(plan([[np.nan] * 14] * 200, **shops.arguments(history=returning)))
    as_new = note_texts(plan([[np.nan] * 14] * 200, **shops.arguments()))
    assert "Replayed on" in as_new
    assert _claimed(text) < _claimed(as_new) - 10


def _claimed(notes):
    return int(notes.split(" of the history, ")[1].split()[2][:-1]) if "Replayed on" in notes else 0


def test_an_empty_warehouse_is_given_as_the_reason():
    result = plan(np.full((8, 3), 40), shipped=[[120]] * 8, warehouse_stock=960, **KNOWN)
    assert set(reasons(result)) == {"The warehouse has too little to ship."}
    assert "earns most" not in note_texts(result)


def test_a_thin_cover_is_not_blamed_on_the_shipping_cost():
    result = plan(np.full((8, 3), 40), shipped=[[145]] * 8, policy="cover", cover=0.5, **KNOWN)
    assert set(reasons(result)) == {"Stock is at the cover rule's target."}


def test_weeks_of_cover_under_another_policy_get_a_note():
    assert "this plan is by heuristic" in note_texts(plan(TABLE_1[:, :3], weeks=12, cover=4))


def test_trucks_are_named_where_they_decide_and_stock_is_called_low_only_where_it_is():
    shops, told = business_chain(3, products=5, stores=12, delivery_cost=150, supply=3), set()
    for week in (3, 5, 6, 8):
        result = plan_season(shops.season(shops.demand[:, :week], policy="adaptive"))
        said, position = reasons(result), result.replay.coming.week.position
        is_low = said == "Stock would run low before the next delivery."
        assert (position < result.advice.forecast_high)[is_low].all()
        waits = said == "The store's load would not pay for a truck."
        retailer = result.season.problem.retailer
        assert not np.isin(retailer[waits], retailer[result.ship_now > 0]).any()
        told |= set(said)
    assert "The store's load would not pay for a truck." in told
    assert "It rides early, on a truck that goes anyway." in told


def test_an_erratic_policy_is_not_offered_where_a_better_one_is_ruled_out():
    result, swings = backtest(season(TABLE_1), ["heuristic"]), np.resize([900.0, -900.0], 34)
    costs = {"heuristic": 1000 + 0 * swings, "single": 1050 + 0 * swings, "rule": 1100 + swings}
    outcome = result.outcomes["heuristic"]
    outcomes = {name: replace(outcome, cost=cost, profit=-cost) for name, cost in costs.items()}
    result = replace(result, outcomes=outcomes, cover=None)
    assert result.recommended is None
    assert result.recommendation.startswith("heuristic did best, but rule is erratic")
