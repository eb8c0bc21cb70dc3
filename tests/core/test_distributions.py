import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from slcp_xl.core import newsvendor
from slcp_xl.core.arrays import floats
from slcp_xl.core.costs import Costs
from slcp_xl.core.normal import Normal, unit_loss
from slcp_xl.core.triangle import Triangle
from slcp_xl.core.triangle_fit import fit_triangle


def triangle(*corners):
    return Triangle(*floats(corners))


def costs(price=45, cost=20, salvage=10, shipping=20):
    return Costs(*floats([price, cost, salvage, shipping]))


TEXTBOOK = triangle(143, 189, 311)
corners = st.lists(st.integers(0, 400), min_size=3, max_size=3).map(sorted)


class TestOutsideValues:
    """From stockpyl 1.0.2, after Snyder and Shen's Fundamentals of Supply Chain Theory."""

    def test_triangular_newsvendor(self):
        best = newsvendor.optimal_quantity(TEXTBOOK, costs())
        returns = newsvendor.expected_returns(TEXTBOOK, best)
        shortages = newsvendor.expected_shortages(TEXTBOOK, best)
        assert best == pytest.approx(234.475494, abs=1e-6)
        assert 10 * returns + 25 * shortages == pytest.approx(456.50329, abs=1e-4)

    def test_unit_normal_loss(self):
        expected = [1.436668, 0.266761, 0.000267249]
        assert unit_loss([-1.4, 0.3, 3.1]) == pytest.approx(expected, rel=2e-6)

    def test_normal_newsvendor(self):
        demand, prices = Normal(floats(50), floats(8)), costs(1, 0.3, 0.12, 0)
        stock = demand.quantile(prices.critical_ratio)
        assert stock == pytest.approx(56.603956, abs=1e-6)
        assert newsvendor.expected_profit(demand, prices, stock) == pytest.approx(33.002395)

    def test_economic_order_quantity(self):
        lot = newsvendor.economic_lot(floats(1300), costs(1, 0.225, 0, 8))
        assert lot == pytest.approx(304.046780)


@given(corners.filter(lambda abc: abc[0] < abc[2]), st.integers(1, 500), st.floats(0, 1))
def test_triangle_agrees_with_numerical_integration(abc, stock, chance):
    a, b, c = abc
    reference, demand = stats.triang((b - a) / (c - a), a, c - a), triangle(*abc)

    def expectation(function):
        kinks = [b, np.clip(stock, a, c)]
        return integrate.quad(lambda x: function(x) * reference.pdf(x), a, c, points=kinks)[0]

    profit = expectation(lambda x: 45 * min(x, stock) + 10 * max(stock - x, 0)) - 20 * stock - 20
    returns = expectation(lambda x: max(stock - x, 0))
    quantity = floats(stock)
    assert newsvendor.expected_profit(demand, costs(), quantity) == pytest.approx(profit, abs=1e-6)
    assert newsvendor.expected_returns(demand, quantity) == pytest.approx(returns, abs=1e-6)
    assert demand.chance_above(quantity) == pytest.approx(reference.sf(stock), abs=1e-9)
    assert demand.quantile(chance) == pytest.approx(reference.ppf(chance), abs=1e-5)


@given(st.integers(0, 100), st.integers(1, 30), st.floats(-3, 3))
def test_normal_agrees_with_numerical_integration(mean, error, z):
    demand, stock = Normal(floats(mean), floats(error)), floats(mean + z * error)
    tail = integrate.quad(lambda x: (x - z) * np.exp(-x * x / 2) / np.sqrt(2 * np.pi), z, 12)[0]
    assert demand.expected_sales(stock) == pytest.approx(mean - error * tail, abs=1e-6)
    truncated = stats.truncnorm.mean(z, np.inf, mean, error)
    assert demand.mean_given_at_least(stock) == pytest.approx(truncated, abs=1e-6)


@pytest.mark.parametrize(
    ("demand", "prices", "expected"),
    [
        (triangle(100, 100, 240), costs(), 240 - 140 * (2 / 7) ** 0.5),
        (triangle(100, 240, 240), costs(), 100 + 140 * (5 / 7) ** 0.5),
        (triangle(100, 100, 100), costs(), 100),
        (triangle(0, 0, 0), costs(), 0),
        (TEXTBOOK, costs(salvage=20), 311),
        (TEXTBOOK, costs(salvage=0), 311 - (20 / 45 * 168 * 122) ** 0.5),
        (TEXTBOOK, costs(salvage=-80), 143 + (25 / 125 * 168 * 46) ** 0.5),
        (TEXTBOOK, costs(price=20), 0),
        (TEXTBOOK, costs(price=15), 0),
        (TEXTBOOK, costs(price=20, salvage=20), 0),
    ],
)
def test_limits_of_the_optimal_quantity(demand, prices, expected):
    assert newsvendor.optimal_quantity(demand, prices) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("demand", "quantity", "profit"),
    [
        (TEXTBOOK, 0, 0),
        (TEXTBOOK, 100, 25 * 100 - 20),
        (TEXTBOOK, 400, 35 * 643 / 3 - 10 * 400 - 20),
        (triangle(100, 100, 100), 80, 25 * 80 - 20),
        (triangle(100, 100, 100), 120, 25 * 100 - 10 * 20 - 20),
    ],
)
def test_profit_outside_the_triangle(demand, quantity, profit):
    assert newsvendor.expected_profit(demand, costs(), floats(quantity)) == pytest.approx(profit)


@pytest.mark.parametrize(
    ("prices", "first"),
    [(costs(shipping=0), 143), (costs(salvage=20), 311), (costs(45, 20, 20, 0), 311)],
)
def test_limits_of_the_first_shipment(prices, first):
    assert newsvendor.first_of_several(TEXTBOOK, prices) == first


def test_a_first_shipment_too_small_to_pay_means_one_shipment():
    assert newsvendor.ships_once(triangle(0, 189, 311), costs(), alpha=0.15)
    assert not newsvendor.ships_once(triangle(1, 189, 311), costs(), alpha=0.15)


def test_a_ratio_exactly_at_the_threshold_means_one_shipment():
    assert newsvendor.is_near_optimal(floats(200), floats(230), alpha=0.15)


def test_a_forecast_without_error_is_certain():
    demand, stock = Normal(floats([50] * 3), floats([0] * 3)), floats([40, 50, 60])
    assert demand.expected_sales(stock) == pytest.approx([40, 50, 50])
    assert demand.chance_above(stock).tolist() == [1, 0, 0]
    assert demand.quantile([0, 0.5, 1]).tolist() == [50, 50, 50]
    assert demand.mean_given_at_least(stock).tolist() == [50, 50, 60]


@pytest.mark.parametrize("abc", [(100, 150, 400), (0, 0, 60), (2e6, 5e6, 5e6)])
def test_the_fit_recovers_a_triangle_from_its_draws(abc):
    fitted = fit_triangle(np.random.default_rng(1).triangular(*abc, 20_000))
    assert [fitted.low, fitted.likely, fitted.high] == pytest.approx(abc, abs=0.02 * abc[2])


def test_a_long_upper_tail_does_not_rule_out_replenishment():
    fitted = fit_triangle(floats([60] * 20 + [200] * 10 + [9000] * 2))
    assert fitted.low == 30
    assert not newsvendor.ships_once(fitted, costs(), alpha=0.15)


@given(st.lists(st.integers(-5, 10**7), min_size=1, max_size=12))
def test_any_totals_give_an_ordered_triangle(totals):
    fitted = fit_triangle(floats(totals))
    assert 0 <= fitted.low <= fitted.likely <= fitted.high < np.inf
