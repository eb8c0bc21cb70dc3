"""Each limit, on cases small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.core.decision import Conflict
from slcp_xl.core.policy import Reason
from slcp_xl.core.regression import Regression
from slcp_xl.core.replay import Records
from tests.support import TABLE_1, note_texts, outcome, plan, season

NAN = np.nan


def steady(weeks, error):
    """A forecast of 10 a week, whose error grows with the root of the horizon."""
    ahead = np.maximum(np.arange(weeks + 1) - np.arange(weeks)[:, None], 0)
    return Regression(10.0 * ahead, 0.0 * ahead, 1.0 + 0 * ahead, error * np.sqrt(ahead))


def run_steady(sales, error=0.0, records=None, **settings):
    settings = {"low": 25, "likely": 60, "high": 95, "shipping_cost": 0} | settings
    case = season([sales], **settings)
    problem = replace(case.problem, regression=steady(case.weeks, error))
    return case.run("multi", problem, case.units, records)


def first_week(**settings):
    return plan(np.zeros((1, 0)), weeks=12, **settings)


def test_a_lead_time_worked_by_hand():
    # L = 2, R = 1, 10 a week with an error of 2 x root(weeks), CF = 25, CE = 10, A0 = 0.
    # Week 1: Q0 = a = 25 is in place at once.
    # Week 2: k = z(25 / (25 + 10/5)) = 1.446, so QA = 30 + 1.446 x 3.464 - 15 on hand = 20.
    # Week 3: k = z(25 / (25 + 10/4)) = 1.335, so QA = 34.6 - 3 on hand - 20 in transit = 12.
    # Week 4: 32 are in transit, and the three weeks left are all that is covered:
    #         QC = 30 + z(25/35) x 3.464 - 32 = 0, so nothing ships.
    # Weeks 5 and 6: a shipment would arrive after the season.
    result = run_steady([10, 12, 9, 10, 10, 10], error=2, lead_time=2)
    assert result.shipments.tolist() == [[25, 20, 12, 0, 0, 0]]
    assert result.stock.tolist() == [[15, 3, 0, 10, 12, 2]]
    assert result.short.tolist() == [[0, 0, 6, 0, 0, 0]]
    assert result.cost.tolist() == [10 * 2 + 25 * 6]


def test_stock_in_transit_is_shown_until_it_arrives():
    result = run_steady([10, 12, 9], error=2, lead_time=2, weeks=6)
    assert (result.on_hand[0], result.in_transit[0]) == (0, 32)


def test_demand_lost_in_the_lead_time_is_not_shipped_afterwards():
    # The shelf is empty for weeks 2 and 3 whatever we do; only week 4's ten units can sell.
    result = run_steady([25], lead_time=2, weeks=4, observe="demand")
    assert result.shipments.tolist() == [[25, 10]]


def test_a_review_interval_covers_the_weeks_between_reviews():
    assert run_steady([10] * 6, review_interval=2).shipments.tolist() == [[25, 0, 15, 0, 20, 0]]


def test_the_last_shipping_week_covers_the_rest_of_the_season():
    assert run_steady([10] * 6, last_ship_week=3).shipments.tolist() == [[25, 0, 35, 0, 0, 0]]


def test_a_late_starter_gets_its_first_shipment_just_in_time():
    result = run_steady([0, 0, 0, 10, 10, 10], start_week=[4], lead_time=1, low=[25])
    assert result.shipments[0, :3].tolist() == [0, 0, 25]
    assert result.shortages.tolist() == [0]


def test_a_shared_demand_estimate_shrinks_for_a_late_starter():
    history = [[10, 10, 10, 10]] * 3
    settings = {"low": 40, "likely": 40, "high": 40, "policy": "single", "history": history}
    result = plan([[10] * 4, [0, 10, 10, 10]], start_week=[1, 2], **settings)
    assert result.shipments.tolist() == [[40, 0, 0, 0], [0, 30, 0, 0]]


def test_opening_stock_counts_toward_the_first_shipment():
    assert first_week(opening_stock=100).ship_now.tolist() == [74]
    assert first_week(opening_stock=500).ship_now.tolist() == [0]


@pytest.mark.parametrize(("pack", "quantity"), [(100, 200), (150, 300), (1000, 0)])
def test_packs_round_by_expected_cost(pack, quantity):
    # Q* = 234. Eq. 3 before A0: 150 earns 3,749; 200, 4,571; 300, 4,501; 1,000, -2,498.
    assert first_week(policy="single", pack=pack).ship_now.tolist() == [quantity]


def test_rounding_by_cost_can_choose_the_farther_pack():
    # 160 is nearer to 234 than 320 is, but earns 3,993 against 4,302.
    assert first_week(policy="single", pack=160).ship_now.tolist() == [320]


def test_a_minimum_is_met_in_whole_cases():
    assert first_week(moq=200, pack=12).ship_now.tolist() == [204]


def test_capacity_counts_what_is_already_there():
    result = first_week(capacity=150, opening_stock=30, pack=25)
    assert result.ship_now.tolist() == [100]
    assert result.advice.reason.tolist() == [Reason.CAPACITY]


def test_a_service_level_raises_the_shipment():
    # The triangle's 99th percentile is 311 - root(0.01 x 168 x 122) = 296.7.
    assert first_week(policy="single", service_level=0.99).ship_now.tolist() == [297]
    assert first_week(policy="single", service_level=0.5).ship_now.tolist() == [234]


@pytest.mark.parametrize(
    ("settings", "quantity", "conflict"),
    [
        ({"moq": 100, "capacity": 80}, 0, Conflict.NO_ROOM_FOR_SMALLEST),
        ({"moq": 2000}, 0, Conflict.SMALLEST_DOES_NOT_PAY),
        (
            {"policy": "single", "service_level": 0.99, "capacity": 250},
            250,
            Conflict.SERVICE_LEVEL_MISSED,
        ),
        ({"override": [50], "pack": 12}, 50, Conflict.OVERRIDE_BREAKS_LIMIT),
        ({"override": [500], "warehouse_stock": 300}, 300, Conflict.OVERRIDE_CUT),
    ],
)
def test_a_conflict_is_reported(settings, quantity, conflict):
    result = first_week(**settings)
    assert result.ship_now.tolist() == [quantity]
    assert result.advice.conflicts.tolist() == [conflict]
    assert "Limits conflict for retailer 1" in note_texts(result)


def test_an_override_is_for_the_coming_week_and_is_served_first():
    result = plan(np.zeros((3, 0)), weeks=12, override=[NAN, 0, 90], warehouse_stock=150)
    assert result.ship_now.tolist() == [60, 0, 90]
    later = plan(TABLE_1[:1, :2], weeks=12, override=[7])
    assert later.shipments.tolist() == [[174, 0, 7]]


def test_no_override_ships_what_would_arrive_after_the_season():
    result = plan(TABLE_1[:1, :11], weeks=12, lead_time=1, override=[50])
    assert result.ship_now.tolist() == [0]
    assert "the override is cut" in note_texts(result)


def test_a_row_meant_to_ship_once_is_replenished_if_its_shipment_was_cut():
    dear = {"shipping_cost": 150}
    assert set(outcome("heuristic", **dear).shipments) == {1}
    assert outcome("heuristic", **dear, capacity=120).shipments.min() > 1


def test_a_customers_return_goes_back_into_stock():
    result = run_steady([20, -4, 9], weeks=6, records=Records(shipped=np.array([[25.0, 0, 0]])))
    assert result.stock.tolist() == [[5, 9, 0]]
    assert result.shortages.tolist() == [0]


def test_correcting_for_stock_outs_lowers_cost_when_first_shipments_are_cut():
    def cost(correction):
        case = season(TABLE_1, observe="sales", stockout_correction=correction)
        cut = Records(shipped=np.full((34, 1), 60.0))
        return case.run("heuristic", case.problem, case.units, cut).cost.sum()

    assert cost("yes") < cost("no")
