"""The demand distribution and the evidence of one week, against scipy and simulation."""

import numpy as np
import pytest
from scipy import integrate, stats

from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.adaptive.forecast.evidence import Expected, Noise, weigh, weigh_together


def counts(mean, doubt=0.0, lump=0.0, swing=0.0):
    return Counts.around(*np.array([[mean], [doubt], [lump], [swing]], dtype=float))


def negative_binomial(mean, lump, swing):
    excess = lump + swing * mean
    return stats.nbinom(mean / excess, 1 / (1 + excess))


@pytest.mark.parametrize("stock", [0.0, 3.0, 25.0, 200.0])
def test_closed_forms_agree_with_integration(stock):
    demand = Counts(*np.array([[0.6], [3.0], [0.8], [6.0]]))
    outside = stats.lognorm(0.8, loc=-6, scale=np.exp(3))
    assert demand.chance_above(stock) == pytest.approx(0.6 * outside.sf(stock))
    sales = 0.6 * integrate.quad(outside.sf, 0, stock)[0]
    assert demand.expected_sales(stock) == pytest.approx(sales)
    assert demand.mean == pytest.approx(0.6 * integrate.quad(outside.sf, 0, np.inf)[0])
    assert demand.quantile([0.3, 0.7]) == pytest.approx([0, outside.median()])


@pytest.mark.parametrize(("mean", "swing"), [(2, 1e-9), (30, 1e-9), (8, 0.3), (5000, 0.1)])
def test_is_close_to_the_negative_binomial(mean, swing):
    outside = negative_binomial(mean, 0, swing)
    units = outside.ppf([0.1, 0.5, 0.9, 0.99])
    assert counts(mean, swing=swing).chance_above(units + 0.5) == pytest.approx(
        outside.sf(units), abs=0.03
    )


@pytest.mark.parametrize("mean", [0.5, 3, 20])
def test_lumpy_demand_is_mostly_nothing_and_sometimes_much(mean):
    outside, demand = negative_binomial(mean, 25, 0), counts(mean, lump=25)
    assert demand.chance_above(0.0) == pytest.approx(outside.sf(0), rel=0.01)
    assert demand.mean == pytest.approx(mean, rel=0.01)
    assert demand.chance_above(20.5) == pytest.approx(outside.sf(20), rel=0.25)


def test_is_like_a_gamma_where_only_the_level_is_in_some_doubt():
    outside = stats.gamma(9, scale=1e7)
    demand = counts(outside.mean(), doubt=np.log1p(1 / 9))
    assert demand.quantile([0.05, 0.95]) == pytest.approx(outside.ppf([0.05, 0.95]), rel=0.01)


def test_is_lognormal_where_the_level_is_all_but_unknown():
    outside = stats.lognorm(1.2, scale=1e7)
    demand = counts(outside.mean(), doubt=1.2**2)
    assert demand.quantile([0.05, 0.95]) == pytest.approx(outside.ppf([0.05, 0.95]), rel=1e-4)


@pytest.mark.parametrize("lump", [0, 10])
@pytest.mark.parametrize(
    ("sales", "sold_out"), [(0, False), *((n, out) for n in (4, 20, 300) for out in (False, True))]
)
def test_a_week_moves_the_belief_as_bayes_rule_does(sales, sold_out, lump):
    mean, variance, log_rate = 3.0, 0.5, np.linspace(-4, 10, 4001)
    demand = negative_binomial(np.exp(log_rate), lump, 0.1)
    exact = demand.sf(sales - 1) if sold_out else demand.pmf(sales)
    exact *= stats.norm.pdf(log_rate, mean, np.sqrt(variance))
    exact_mean = np.average(log_rate, weights=exact)

    known = np.array([[sales], [mean], [variance]], dtype=float)
    found = weigh(*known, Noise(lump, 0, 0.1), np.array([sold_out])).moments()
    assert found[0] == pytest.approx(exact_mean, abs=0.03)
    assert found[1] == pytest.approx(
        np.average((log_rate - exact_mean) ** 2, weights=exact), rel=0.1
    )


@pytest.mark.parametrize(("mean", "lump"), [(0.0, 0.3), (-3.0, 25)])
def test_many_empty_shelves_do_not_add_up_to_a_rate_that_none_supports(mean, lump):
    rows, own, shared, stock = 20, 0.5, 3.0, 30
    shock, luck = np.linspace(-6, 12, 361)[:, None], np.linspace(-4, 4, 81)
    at_least = negative_binomial(np.exp(shock + np.sqrt(own) * luck), lump, 0.05).sf(stock - 1)
    exact = (at_least @ stats.norm.pdf(luck)) ** rows * stats.norm.pdf(
        shock[:, 0], mean, shared**0.5
    )

    expected = Expected(*np.tile([[mean], [own], [shared]], rows))
    measured, error, _ = weigh_together(
        np.full(rows, float(stock)),
        np.ones(rows, bool),
        expected,
        np.zeros(rows, int),
        Noise(lump, 0, 0.05),
    )
    weights = np.append(1 / (own + error), 1 / shared)
    found = np.average(np.append(measured, mean), weights=weights)
    assert found == pytest.approx(np.average(shock[:, 0], weights=exact), abs=0.75)


@pytest.mark.parametrize(("count", "lot"), [(0, 1), (7, 1), (24, 6), (90_000, 1)])
def test_the_slope_of_a_counts_log_chance_is_scipys(count, lot):
    rate = 0.8 * count + 5

    def log_chance(lump):
        return negative_binomial(rate / lot, lump / lot, 0.1).logpmf(count / lot)

    slope = Noise(2.0, 0.0, 0.1, lot).slope_of_log_chance(np.array([count]), np.array([[rate]]))
    assert slope == pytest.approx((log_chance(2.01) - log_chance(1.99)) / 0.02, rel=1e-3)
