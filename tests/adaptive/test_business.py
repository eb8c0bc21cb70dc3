"""How the adaptive policy meets events, prices, receipts and shared trucks."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from slcp_xl.core.adaptive.decision.surges import Surges
from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.adaptive.outlook import season_outlook
from slcp_xl.core.policy import Reason
from slcp_xl.core.problem import Events
from slcp_xl.planning import build_season, plan_season
from tests.adaptive.measures import cost, proposals
from tests.adaptive.seasons import Family, planned_from_history
from tests.adaptive.shared_trucks import SHARED_TRUCKS, SharedTruck
from tests.benchmarks.trucks import fixed_splits
from tests.support import business, inputs, plan, table

STEADY = np.random.default_rng(0).poisson(100, (60, 10)).astype(float)


def steady(units=STEADY[:20], **arguments):
    return planned_from_history(units, history=STEADY[20:], policy="adaptive", **arguments)


def with_promotion(week, stores=slice(None)):
    units = STEADY[:20].copy()
    units[stores, week - 1] *= 4
    return units


def test_a_promotion_is_forecast_in_its_week_and_stocked_a_lead_time_before():
    events = business(events=[{"event": "sale", "week": 8, "uplift": 3.0}])
    case = steady(with_promotion(8), business=events, lead_time=2, capacity=900)
    assert proposals(case.problem, case.units)[5].cover.mean == pytest.approx(600, rel=0.1)
    assert plan_season(case).replay.short[:, 7].sum() < 0.02 * case.units[:, 7].sum()


@pytest.mark.parametrize("stores", [range(20), range(5)])
def test_a_promotion_that_disappoints_leaves_the_ordinary_rate_alone(stores):
    lines = [{"event": "sale", "week": 3, "uplift": 3.0, "retailer": str(s + 1)} for s in stores]
    case = steady(business=business(events=lines))
    assert proposals(case.problem, case.units)[3].cover.mean == pytest.approx(100, rel=0.1)


def test_a_row_with_wild_events_allows_for_one_in_an_ordinary_week():
    """100 a week. The wild event is tenfold with a doubt of log 2, so its surges average 6,000."""
    demand = Counts.around(*np.array([[100.0] * 2, [0, 0], [0, 0], [0, 0]]))
    needs = SimpleNamespace(reachable_cover=demand, rest=demand)
    events = Events(np.array([[10.0, 1], [10, 1]]), np.array([[np.log(2), 0], [0, 0]]), None)
    wild, sure = Surges.of(needs, events, week=1).expected_shortage(np.full(2, 600.0))
    assert sure == pytest.approx(0.01 * 100 / 110 * 600 / np.e, rel=1e-3)
    assert wild - sure == pytest.approx(0.05 * 100 / 110 * 6000 * np.exp(-0.1), rel=1e-3)


@pytest.mark.parametrize("price", [45, 25, 21])
def test_the_last_week_is_stocked_for_its_own_price(price):
    markdown = [{"event": "markdown", "week": 10, "uplift": 0.0, "price": float(price)}]
    result = plan_season(
        steady(business=business(events=markdown), shipping_cost=0, through_week=9)
    )
    margin, overstock = price - 20, 10 * result.replay.policy.knowledge.stance.later_caution
    newsvendor = result.replay.coming.proposal.cover.quantile(margin / (margin + overstock))
    lacking = np.maximum(newsvendor - result.replay.on_hand, 0)
    assert lacking.sum() > 100
    assert result.ship_now == pytest.approx(lacking, abs=1.5)


def at_price(price, weeks, uplift=0, **arguments):
    """The replay of 20 stores that sell 100 a week each, at 45 but for these weeks."""
    lines = [{"event": "e", "week": w, "uplift": float(uplift), "price": price} for w in weeks]
    units = STEADY[:20].copy()
    units[:, np.subtract(weeks, 1)] *= 1 + uplift
    return plan_season(steady(units, business=business(events=lines), **arguments)).replay


def test_a_promotion_below_cost_gets_no_stock_and_the_weeks_around_it_do():
    result = at_price(12.0, [4, 5, 6], uplift=2)
    assert result.short[:, 3:6].sum() > 0.95 * result.units[:, 3:6].sum()
    assert np.delete(result.short, [3, 4, 5], axis=1).sum() < 0.03 * 7 * 2000


@pytest.mark.parametrize(
    ("price", "weeks", "uplift", "stock", "best"),
    [
        (22.0, [4, 5], 3, 10_000, 10_000 * 25),  # the other eight weeks can sell it all
        (100.0, [8, 9, 10], 0, 7500, 6000 * 80 + 1500 * 25),
    ],
)
def test_scarce_stock_is_kept_for_the_dearer_weeks(price, weeks, uplift, stock, best):
    assert at_price(price, weeks, uplift, warehouse_stock=stock).profit.sum() > 0.92 * best


def test_scarce_stock_fills_a_few_trucks_and_not_a_little_of_all():
    """1,500 units earn 37,500, and a truck to each of the 20 stores would cost 40,000."""
    result = plan_season(steady(warehouse_stock=1500, delivery_cost=2000)).replay
    assert result.profit.sum() > 37_500 - 5 * 2000


def test_paid_stock_is_cleared_by_a_markdown_just_above_salvage():
    result = at_price(11.5, [7, 8, 9, 10], 2, warehouse_stock=45_000, stock_is_paid="yes")
    assert result.short[:, 6:].sum() < 0.2 * result.units[:, 6:].sum()


def test_where_no_truck_can_pay_the_outlook_is_certain():
    result = plan_season(steady(warehouse_stock=9000, delivery_cost=90_000, through_week=0))
    assert not result.ship_now.any()
    assert result.outlook.profit == pytest.approx([-9000 * (20 - 10)] * 3)


def test_cover_tops_up_after_a_first_shipment_that_the_warehouse_cut():
    units = np.random.default_rng(0).poisson(20, (60, 10)).astype(float)
    lists = business(receipts=[{"week": 3, "units": 5000.0}])
    limits = {"business": lists, "warehouse_stock": 600, "delivery_cost": 300, "shipping_cost": 2}
    case = planned_from_history(units[:20], history=units[20:], policy="cover", **limits)
    result = plan_season(case).replay
    assert result.short[:, 2:].sum() < 0.03 * units[:20, 2:].sum()
    assert result.deliveries.sum() < 3 * 20  # two trucks a store would do


def test_stock_is_spread_to_last_until_a_receipt_and_then_flows():
    receipts = business(receipts=[{"week": 5, "units": 14_000.0}])
    result = plan_season(steady(business=receipts, warehouse_stock=8600)).replay
    assert 8000 < result.shipments[:, :4].sum() <= 8600
    assert result.shortages.sum() < 0.01 * result.units.sum()


def test_the_optimum_of_one_product_on_a_truck_is_the_newsvendors_in_one_week():
    demand, stocks = stats.poisson(9), np.arange(1, 30)
    losses = [demand.expect(lambda d, y=y: np.maximum(10 * (y - d), 25 * (d - y))) for y in stocks]
    assert SharedTruck((1,), (9, 9), 30, 2).solve()[0] == pytest.approx(34 + 2 * min(losses), 1e-4)


@pytest.mark.parametrize("name", ["two alike", "three, dear truck"])
def test_trucks_are_within_three_percent_of_the_exact_optimum(name):
    problem = SHARED_TRUCKS[name]
    case = problem.season(600)
    assert cost(case) <= 1.03 * problem.optimal_cost_on(case.units)


def test_deciding_the_truck_with_its_load_beats_every_fixed_split():
    case = Family(units=40, products=8, retailers=10).season(7, shipping_cost=2, delivery_cost=100)
    assert cost(case) < 0.95 * min(fixed_splits(case))


def test_a_product_that_the_warehouse_lacks_sends_no_truck():
    """The season's pens earn about 20, so only the coats could pay for a truck of 200."""

    def shipped(coats):
        coat = {"product": "Coat", "price": 45, "cost": 20, "salvage": 10, "season_forecast": 200}
        pen = {"product": "Pen", "price": 2, "cost": 1, "salvage": 0.5, "season_forecast": 20}
        products = [coat | {"warehouse_stock": coats}, pen | {"warehouse_stock": 50}]
        season = build_season(
            inputs(
                np.zeros((2, 0)),
                products=["Coat", "Pen"],
                retailers=["A", "A"],
                business=business(products=products),
                policy="adaptive",
                weeks=6,
                shipping_cost=0,
                delivery_cost=200,
            )
        )
        return plan_season(season).ship_now

    assert shipped(coats=300).all()
    assert not shipped(coats=0).any()


def test_in_the_last_week_the_outlook_closes_on_the_books():
    facts = business(
        receipts=[{"week": 5, "units": 14_000.0}],
        events=[
            {"event": "markdown", "week": week, "uplift": 0.0, "price": 30.0} for week in (9, 10)
        ],
    )
    arguments = {"business": facts, "warehouse_stock": 9000, "delivery_cost": 15}
    end = plan_season(steady(**arguments)).replay
    result = season_outlook(plan_season(steady(through_week=9, **arguments)).replay, "adaptive")
    for figure in ("revenue", "margin", "profit", "deliveries", "warehouse_left"):
        assert getattr(result, figure) == pytest.approx(getattr(end, figure).sum(), rel=0.02)


@pytest.mark.parametrize("stock", [680, 700, 715])
def test_stock_that_is_ample_until_a_receipt_is_not_called_short(stock):
    """Ten stores sell 20 a week each, and 3,000 more units come in week 3."""
    history = table("History", np.tile([20.0, 22, 19, 21, 20, 18, 21, 19, 20, 20], (10, 1)))
    lists = business(receipts=[{"product": None, "week": 3, "units": 3000.0}])
    settings = {"low": 160, "likely": 200, "high": 240, "weeks": 10, "pack": 12}
    settings |= {"history": history, "business": lists, "warehouse_stock": stock}
    result = plan(np.empty((10, 0)), policy="adaptive", **settings)
    assert Reason.RATIONED not in result.advice.reason
    assert (result.ship_now >= 60).all()
