from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.planning.overview import overview_of, weeks_of_cover
from tests.report.chain import chain_plan
from tests.support import business, plan, table


@pytest.mark.parametrize(
    ("stock", "weeks"), [(0, 0), (5, 0.5), (25, 2.5), (60, 4), (90, 6), (np.inf, np.nan)]
)
def test_cover_follows_the_forecast_and_then_its_average_week(stock, weeks):
    cover = weeks_of_cover(np.array([stock], float), np.array([[10.0, 0, 30, 20]]))
    assert cover == pytest.approx([weeks], nan_ok=True)


def test_a_chains_true_hits_and_flops_are_found():
    plan = chain_plan(9, "heuristic")
    overview, names = overview_of(plan), np.array(plan.season.product_names)
    assert names[overview.is_hit].tolist() == ["Cable jumper", "Merino scarf"]
    assert names[overview.is_flop].tolist() == ["Fleece gilet", "Ski gloves"]
    assert overview.sold + overview.stock == pytest.approx(plan.season.problem.warehouse)


def steady(**settings):
    """On the Monday of week 5 of 10, two stores that sell 20 a week have 10 left each."""
    history = table("History", np.tile([20.0, 22, 19, 21, 20, 18, 21, 19, 20, 20], (4, 1)))
    usual = {"low": 160, "likely": 200, "high": 240, "weeks": 10, "history": history}
    usual |= {"price": 50, "cost": 20, "salvage": 5, "shipping_cost": 5, "policy": "adaptive"}
    return plan(np.full((2, 4), 20.0), shipped=[[90], [90]], **usual | settings)


def test_a_receipt_in_the_last_week_meets_only_that_weeks_demand():
    receipts = business(receipts=[{"product": None, "week": 10, "units": 300.0}])
    overview = overview_of(steady(warehouse_stock=180, business=receipts))
    assert overview.leftovers == pytest.approx([300 - 40], abs=5)
    assert overview.reorder == 0


def test_one_last_shipment_carries_no_more_than_the_shelves_hold():
    overview = overview_of(steady(warehouse_stock=600, last_ship_week=6, capacity=30))
    # Each store is filled to 30 today, and again after a week's 20.
    assert overview.leftovers == pytest.approx([600 - 180 - 40 - 40], abs=8)


def test_stock_whose_case_fits_no_shelf_stays_and_does_not_run_out():
    result = steady(warehouse_stock=340, capacity=10, pack=12)
    assert (overview_of(result).leftovers[0], result.warehouse_runs_out[0]) == (160, 0)


def test_a_policy_that_ships_once_spreads_its_forecast_over_the_weeks():
    to_come = overview_of(steady(policy="single")).weekly[0, 4:]
    assert to_come == pytest.approx([40] * 6, rel=0.2)


def test_with_no_history_the_cover_rules_warehouse_runs_out_at_its_own_rate_of_sale():
    result = steady(policy="cover", cover=1, history=None, warehouse_stock=300)
    # 140 units meet 40 a week through week 7, and half of week 8.
    assert result.warehouse_runs_out[0] == 8


def test_lost_sales_that_may_be_few_make_no_hit():
    overview = overview_of(steady())
    sure = replace(overview, demand_so_far=overview.planned_so_far + 100)
    assert sure.is_hit[0]
    assert not replace(sure, doubt_so_far=np.array([90.0])).is_hit[0]
