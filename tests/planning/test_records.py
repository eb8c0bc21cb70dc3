"""Planning from what really happened."""

import numpy as np
import pytest

from slcp_xl.planning.advice import Alert
from tests.support import TABLE_1, note_texts, plan

NAN = np.nan
SALES = [[3, 21, 51]]


def monday(sales=SALES, **arguments):
    return plan(sales, weeks=12, **arguments)


def test_without_records_the_plan_is_assumed_followed():
    result = monday()
    assert result.replay.on_hand.tolist() == [174 - 75]
    assert "assumes that the plan was followed" in note_texts(result)


def test_recorded_shipments_and_opening_stock_give_the_stock():
    result = monday(shipped=[[60, NAN, 30]], opening_stock=5)
    assert result.shipments[0, :3].tolist() == [60, 0, 30]
    assert result.replay.on_hand.tolist() == [5 + 90 - 75]
    assert "plan was followed" not in note_texts(result)


def test_a_count_wins_over_the_computed_stock():
    counted, computed = monday(shipped=[[174]], on_hand=[20]), monday(shipped=[[95]])
    assert counted.replay.on_hand.tolist() == [20]
    assert counted.ship_now == computed.ship_now > 0
    assert counted.advice.alerts & Alert.COUNT_DIFFERS


def test_a_count_before_the_season_is_the_opening_stock():
    assert monday(np.zeros((2, 0)), on_hand=[100, NAN]).ship_now.tolist() == [74, 174]


def test_sales_beyond_the_records_are_flagged_and_stock_stays_at_zero():
    result = monday(shipped=[[50]])
    assert result.replay.stock.tolist() == [[47, 26, 0]]
    assert result.advice.alerts & Alert.SOLD_BEYOND_STOCK
    assert "exceed the recorded stock by 25 units" in note_texts(result)


@pytest.mark.parametrize("evidence", [{"shipped": [[30]]}, {"on_hand": [0]}])
def test_a_store_known_to_be_sold_out_gets_a_higher_forecast(evidence):
    corrected = monday([[3, 21, 6]], **evidence)
    uncorrected = monday([[3, 21, 6]], **evidence, stockout_correction="no")
    assert corrected.advice.forecast > uncorrected.advice.forecast
    assert corrected.ship_now > uncorrected.ship_now
    assert corrected.advice.alerts & Alert.EMPTY_SHELF
    assert "The forecast is corrected" in note_texts(corrected)


def test_a_store_that_peaks_late_and_sells_out_is_not_starved():
    late_peak = [[0, 10, 17, 31, 19, 4, 28, 21]]  # Table 2 would forecast 5 more
    assert monday(late_peak, shipped=[[130]]).advice.forecast.tolist() == [21]


def test_an_assumed_empty_shelf_is_flagged_but_not_corrected():
    result = monday([[3, 21, 150]])
    assert result.advice.forecast == pytest.approx([11.26 + 0.61 * 24 + 1.26 * 174 - 174])
    assert result.advice.alerts & Alert.EMPTY_SHELF


def test_a_week_already_recorded_is_not_shipped_twice():
    result = monday(SALES * 2, shipped=[[80, 0, 0, 40], [80, 0, 0, NAN]], warehouse_stock=230)
    assert result.ship_now.tolist() == [40, 30]
    assert "do not send them a second time" in note_texts(result)


def test_zeros_in_the_coming_week_are_not_a_record():
    assert monday(shipped=[[80] + [0] * 11]).ship_now == monday(shipped=[[80]]).ship_now > 0


def test_planning_a_past_monday_does_not_see_later_shipments():
    result = plan(TABLE_1[:1], through_week=3, shipped=[[80, 0, 0, 999, 5]])
    assert result.ship_now == monday(shipped=[[80]]).ship_now


def test_records_beyond_the_warehouse_stock_leave_nothing_to_ship():
    result = monday(shipped=[[80]], warehouse_stock=50)
    assert (result.ship_now.tolist(), result.warehouse_left.tolist()) == ([0], [0])
    assert "Recorded shipments exceed" in note_texts(result)


def test_the_chance_of_running_out_counts_the_wait_for_a_delivery():
    waiting = monday(shipped=[[76]], lead_time=1).advice
    assert waiting.run_out_chance > 0.95
    assert waiting.alerts == Alert.RUNS_OUT_WAITING
    assert monday(shipped=[[76]], lead_time=0).advice.run_out_chance < 0.1
