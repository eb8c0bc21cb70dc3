"""A warehouse whose stock is already paid for, and advice on buying more."""

import numpy as np
import pytest

from slcp_xl.core.policy import Reason
from slcp_xl.planning.overview import overview_of
from tests.business_chain import business_chain
from tests.support import business, note_texts, plan, table

HISTORY = table("History", np.tile([20.0, 22, 19, 21, 20, 18, 21, 19], (2, 1)))
SETTINGS = {"low": 120, "likely": 160, "high": 200, "weeks": 8, "history": HISTORY}
SETTINGS |= {"price": 40, "cost": 20, "salvage": 5, "shipping_cost": 2, "policy": "adaptive"}


def halfway(price=None, receipts=(), **settings):
    """Two stores that sell 20 a week have just run out, and weeks 5 to 8 are at this price."""
    weeks = range(5, 9) if price else ()
    events = [{"week": week, "event": "Sale", "uplift": 0.0, "price": price} for week in weeks]
    lists = business(events=events, receipts=receipts)
    return plan(np.full((2, 4), 20.0), shipped=[[80], [80]], business=lists, **SETTINGS | settings)


def test_a_markdown_below_cost_clears_stock_only_if_that_is_paid_for():
    unpaid = halfway(15, warehouse_stock=400)
    assert not unpaid.ship_now.any()
    assert 'set "Stock is paid for"' in next(n.text for n in unpaid.notes if "markdown" in n.text)
    paid = halfway(15, warehouse_stock=400, stock_is_paid="yes")
    assert (paid.ship_now >= 20).all()
    # Each of about 160 units fetches 15, and not 5.
    assert paid.outlook.profit[1] - unpaid.outlook.profit[1] == pytest.approx(1600, rel=0.25)


def until_a_clearance(**settings):
    """Weeks 5 and 6 earn 20 a unit, and weeks 7 and 8 sell three times as much at a loss."""
    events = [{"week": week, "event": "Sale", "uplift": 2.0, "price": 8.0} for week in (7, 8)]
    records = {"shipped": [[80], [80]], "business": business(events=events)}
    return plan(np.full((2, 4), 20.0), **records, **SETTINGS | settings)


@pytest.mark.parametrize("limit", [{"delivery_cost": 500}, {"last_ship_week": 5}])
def test_a_clearance_at_a_loss_does_not_starve_the_weeks_before_it(limit):
    assert until_a_clearance(**limit).ship_now == pytest.approx([42, 42], abs=8)


def test_the_reason_for_shipping_nothing_into_a_markdown_is_its_price():
    assert (halfway(15).advice.reason == Reason.PRICE_TOO_LOW).all()


def test_an_answer_of_no_ends_the_question():
    assert "paid for" not in note_texts(halfway(15, warehouse_stock=400, stock_is_paid="no"))


def test_nothing_ships_below_the_salvage_value():
    assert not halfway(4.5, warehouse_stock=400, stock_is_paid="yes").ship_now.any()


def test_it_changes_nothing_where_the_warehouse_has_no_limit():
    assert (halfway(25, stock_is_paid="yes").ship_now == halfway(25).ship_now).all()


def test_a_chain_with_ample_stock_earns_more():
    shops = business_chain(7, products=4, stores=10, supply=2.0)
    paid, unpaid = (shops.lived_under("adaptive", stock_is_paid=word) for word in ("yes", "no"))
    assert paid.profit.sum() > unpaid.profit.sum()
    assert paid.shortages.sum() < unpaid.shortages.sum()


def test_no_reorder_is_advised_for_weeks_that_sell_below_cost():
    assert overview_of(halfway(30, warehouse_stock=160)).reorder[0] > 80
    assert overview_of(halfway(15, warehouse_stock=160)).reorder[0] == 0


def test_no_reorder_is_advised_for_a_promotion_below_cost_in_mid_season():
    events = [{"week": week, "event": "Sale", "uplift": 0.0, "price": 15.0} for week in (6, 7)]
    rows = {"shipped": [[80], [80]], "warehouse_stock": 160} | SETTINGS
    usual, with_sale = (
        overview_of(plan(np.full((2, 4), 20.0), business=business(events=lines), **rows)).shortfall
        for lines in ([], events)
    )
    assert usual - with_sale == pytest.approx([2 * 2 * 20], abs=8)


def test_stock_that_no_markdown_will_get_is_left_over_and_does_not_run_out():
    unpaid = halfway(15, warehouse_stock=200)
    assert (overview_of(unpaid).leftovers[0], unpaid.warehouse_runs_out[0]) == (40, 0)
    paid = halfway(15, warehouse_stock=200, stock_is_paid="yes")
    assert overview_of(paid).leftovers[0] < 5
    assert paid.warehouse_runs_out[0] > 0


def test_shelves_too_small_for_the_demand_need_no_more_than_they_can_turn_over():
    # Two shelves of 5 take 40 units in the four weeks, of which 10 leave now.
    assert overview_of(halfway(warehouse_stock=170, capacity=5)).shortfall == pytest.approx(
        [30], abs=3
    )
    assert not halfway(warehouse_stock=210, capacity=5).warehouse_runs_out.any()


def test_the_question_is_not_asked_once_nothing_can_ship():
    assert "paid for" in note_texts(halfway(warehouse_stock=900))
    assert "paid for" not in note_texts(halfway(warehouse_stock=900, last_ship_week=4))


def test_a_receipt_too_late_for_any_shelf_is_no_supply():
    def with_receipt(week):
        receipts = [{"product": None, "week": week, "units": 500.0}]
        return halfway(receipts=receipts, warehouse_stock=160, lead_time=2)

    late, in_time = with_receipt(7), with_receipt(6)
    assert "Receipts!units2: this comes too late to reach any shelf" in note_texts(late)
    assert (overview_of(late).leftovers[0], late.next_receipt[0]) == (500, 0)
    assert overview_of(late).shortfall[0] > 0
    assert "too late" not in note_texts(in_time)
    assert (overview_of(in_time).shortfall[0], in_time.next_receipt[0]) == (0, 6)
