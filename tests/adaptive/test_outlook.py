"""The season's ranges, and the units to make."""

from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from slcp_xl.core.adaptive.outlook import season_outlook
from slcp_xl.core.replay import Records
from slcp_xl.planning import plan_season
from tests.adaptive.odd_seasons import odd_seasons
from tests.adaptive.seasons import Family
from tests.support import TABLE_1, plan

TRIANGLE = stats.triang((189 - 143) / (311 - 143), loc=143, scale=311 - 143)


def outlook(units=TABLE_1, policy="heuristic", through_week=0, **arguments):
    past = plan(units, policy=policy, through_week=through_week, **arguments).replay
    return season_outlook(past, policy)


def test_one_shipment_to_one_retailer_has_the_triangles_ranges():
    result = outlook(TABLE_1[:1], "single")
    counted = np.random.default_rng(0).poisson(TRIANGLE.rvs(100_000, random_state=0))
    demand = np.quantile(counted, [0.1, 0.5, 0.9])
    assert result.returns == pytest.approx(np.maximum(234 - demand[::-1], 0), abs=8)
    assert result.shortages == pytest.approx(np.maximum(demand - 234, 0), abs=8)
    assert result.units_to_make == pytest.approx([234], rel=0.03)


def test_with_free_shipping_the_run_is_near_the_newsvendors_for_the_total():
    made = outlook(TABLE_1[:1], "adaptive", shipping_cost=0, history=TABLE_1).units_to_make
    assert made == pytest.approx([TRIANGLE.ppf(25 / 35)], rel=0.05)


def test_more_is_made_where_leftovers_cost_less_and_none_where_nothing_pays():
    products = ["a", "b", "c"] * 4
    costs = {"salvage": [0, 18, 10] * 4, "price": [45, 45, 20] * 4}
    dear, cheap, unpaid = outlook(
        TABLE_1[:12], "adaptive", products=products, **costs
    ).units_to_make
    assert cheap > 1.1 * dear
    assert dear > 4 * 143
    assert unpaid == 0


def test_a_short_warehouse_raises_shortages_and_leaves_the_run_alone():
    ample, short = outlook(), outlook(warehouse_stock=5000)
    assert short.shortages[1] == pytest.approx(34 * TRIANGLE.mean() - 5000, rel=0.15)
    assert short.units_to_make == pytest.approx(ample.units_to_make, rel=0.05)


def test_retailers_of_one_product_rise_and_fall_together():
    together = outlook(history=TABLE_1).weekly_demand
    if_independent = np.sqrt(34) * np.ptp(outlook(TABLE_1[:1], history=TABLE_1).weekly_demand[:, 3])
    assert np.ptp(together[:, 3]) > 2 * if_independent


def test_ranges_hold_most_real_outcomes():
    held = []
    for seed in range(25):
        family = Family(products=12, retailers=3)
        end = plan_season(family.season(seed, policy="multi")).replay
        past = plan_season(family.season(seed, policy="multi", through_week=4)).replay
        result = season_outlook(past, "multi", "sales")
        demand = (end.sold + end.short).sum(axis=0)[4:]
        held.append(
            (
                result.cost[0] <= end.cost.sum() <= result.cost[2],
                *((result.weekly_demand[0] <= demand) & (demand <= result.weekly_demand[2])),
            )
        )
    assert np.mean(held, axis=0)[0] >= 0.6
    assert np.mean(held) == pytest.approx(0.8, abs=0.12)


@pytest.mark.parametrize("policy", ["heuristic", "adaptive"])
def test_in_the_last_week_the_range_closes_on_what_happened(policy):
    end = plan(TABLE_1[:8], policy=policy, history=TABLE_1[8:], lead_time=1).replay
    result = outlook(TABLE_1[:8], policy, through_week=11, history=TABLE_1[8:], lead_time=1)
    assert result.cost == pytest.approx(end.cost.sum(), rel=0.1)
    assert result.units_to_make is None
    assert result.weekly_demand.shape == (3, 1)


def test_counted_stock_is_where_the_simulation_starts():
    case = plan(TABLE_1[:2], policy="single", through_week=11).season
    past = case.run("single", case.problem, case.units, Records(on_hand=np.array([500.0, 300.0])))
    assert season_outlook(past, "single").returns == pytest.approx(800, abs=40)


def test_a_large_table_is_sampled_and_scaled_up():
    products = [f"title {row // 50:02}" for row in range(2000)]
    size = np.repeat(1 + np.arange(40) % 3, 50)
    corners = {"low": 143 * size, "likely": 189 * size, "high": 311 * size}
    result = outlook(np.zeros((2000, 12)), "single", products=products, **corners)
    assert result.rows_simulated <= 400
    assert result.units_to_make == pytest.approx(50 * 234 * size[::50], rel=0.08)


@pytest.mark.parametrize("giant", [0, 7, 18, 33])
def test_a_sample_never_misses_the_product_that_holds_the_money(giant):
    """Any range of a whole that is 96% one product is nearly as wide as that product's own."""
    product = np.arange(400) // 10
    size = np.where(product == giant, 1000, 1)

    def profit(rows):
        corners = {"low": 143 * size[rows], "likely": 189 * size[rows], "high": 311 * size[rows]}
        names = [f"title {code:02}" for code in product[rows]]
        return outlook(np.zeros((len(names), 12)), "single", products=names, **corners).profit

    whole, alone = profit(product >= 0), profit(product == giant)
    assert whole[1] == pytest.approx(1.039 * alone[1], rel=0.05)
    assert np.ptp(whole) == pytest.approx(np.ptp(alone), rel=0.4)


@pytest.mark.parametrize("delivery_cost", [None, 100])
def test_a_sample_counts_the_deliveries_that_the_whole_chain_then_has(delivery_cost):
    case = Family(products=80, retailers=10, units=60).season(delivery_cost=delivery_cost)
    result = season_outlook(case.run("adaptive", case.problem, case.units[:, :0]), "adaptive")
    lived = case.run("adaptive", case.problem, case.units).deliveries.sum()
    assert result.rows_simulated < 400
    assert result.deliveries[1] == pytest.approx(lived, rel=0.2)


def test_a_sample_of_unlike_stores_leaves_in_the_warehouse_what_they_do_not_take():
    size = np.round(np.geomspace(1, 100, 900))
    corners = {"low": 143 * size, "likely": 189 * size, "high": 311 * size}
    result = outlook(np.zeros((900, 12)), "single", warehouse_stock=300 * size.sum(), **corners)
    assert result.rows_simulated < 400
    assert result.warehouse_left == pytest.approx((300 - 234) * size.sum(), rel=0.02)


def test_the_order_of_rows_changes_nothing():
    names = [f"store {row}" for row in range(34)]
    forward = outlook(through_week=5, retailers=names)
    backward = outlook(TABLE_1[::-1], through_week=5, retailers=names[::-1])
    np.testing.assert_equal(astuple(forward), astuple(backward))


def test_a_finished_season_has_no_outlook():
    with pytest.raises(ValueError, match="over"):
        season_outlook(plan(TABLE_1).replay, "heuristic")


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(odd_seasons(), st.floats(0, 0.99))
def test_ranges_are_finite_and_in_order_on_any_input(case, progress):
    past = case.run("heuristic", case.problem, case.units[:, : int(progress * case.weeks)])
    result = season_outlook(past, "heuristic")
    ranges = np.column_stack([result.cost, result.returns, result.shortages, result.weekly_demand])
    assert np.isfinite(ranges).all()
    assert (np.diff(ranges, axis=0, prepend=0) >= 0).all()
    assert result.units_to_make is None or (result.units_to_make >= 0).all()


def test_no_less_is_made_than_ships_at_once():
    corners = {"low": 50, "likely": 200, "high": 600, "shipping_cost": 60}
    result = plan(TABLE_1[:4], policy="single", through_week=0, **corners)
    assert result.outlook.units_to_make == [4 * 349]


def test_stock_that_is_sure_to_sell_out_earns_its_margin_however_much_more_is_lost():
    """2,000 units against a demand of about 7,000, at a margin of 25 and free shipping."""
    profit = outlook(policy="adaptive", warehouse_stock=2000, shipping_cost=0).profit
    assert profit == pytest.approx([50_000] * 3, rel=0.05)
