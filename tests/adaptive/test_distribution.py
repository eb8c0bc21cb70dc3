"""The demand distribution and the evidence of one week, against scipy and simulation."""

import numpy as np
import pytest
from scipy import integrate, stats

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.evidence import surprise, weigh


def counts(mean, doubt=0.0, noise=0.0):
    return ShiftedLognormal.of_counts(*np.array([[mean], [doubt], [noise], [1.0]]))


@pytest.mark.parametrize("stock", [0.0, 3.0, 25.0, 200.0])
def test_closed_forms_agree_with_integration(stock):
    demand = ShiftedLognormal(*np.array([[3.0], [0.8], [6.0]]))
    outside = stats.lognorm(0.8, loc=-6, scale=np.exp(3))
    assert demand.chance_above(stock) == pytest.approx(outside.sf(stock))
    assert demand.expected_sales(stock) == pytest.approx(integrate.quad(outside.sf, 0, stock)[0])
    assert demand.mean == pytest.approx(integrate.quad(outside.sf, 0, np.inf)[0])
    assert demand.quantile([0.01, 0.7]) == pytest.approx([0, outside.ppf(0.7)])


@pytest.mark.parametrize(("mean", "noise"), [(2, 1e-9), (30, 1e-9), (8, 0.3), (5000, 0.1)])
def test_is_close_to_the_negative_binomial(mean, noise):
    outside = stats.nbinom(1 / noise, 1 / (1 + noise * mean))
    units = outside.ppf([0.1, 0.5, 0.9, 0.99])
    assert counts(mean, noise=noise).chance_above(units + 0.5) == pytest.approx(
        outside.sf(units), abs=0.03
    )


def test_is_lognormal_where_only_the_level_is_unknown():
    outside = stats.lognorm(1.2, scale=1e7)
    demand = counts(outside.mean(), doubt=np.expm1(1.2**2))
    assert demand.quantile([0.05, 0.95]) == pytest.approx(outside.ppf([0.05, 0.95]), rel=1e-4)


@pytest.mark.parametrize("sold_out", [False, True])
@pytest.mark.parametrize("sales", [4, 20, 90])
def test_a_week_moves_the_belief_as_bayes_rule_does(sales, sold_out):
    mean, variance, noise = 3.0, 0.5, 0.1
    log_rate = np.linspace(-4, 10, 4001)
    demand = stats.nbinom(1 / noise, 1 / (1 + noise * np.exp(log_rate)))
    posterior = demand.sf(sales - 1) if sold_out else demand.pmf(sales)
    posterior *= stats.norm.pdf(log_rate, mean, np.sqrt(variance))
    exact_mean = np.average(log_rate, weights=posterior)
    exact_variance = np.average((log_rate - exact_mean) ** 2, weights=posterior)

    known = [np.array([value]) for value in (float(sales), sold_out, mean, variance)]
    seen = weigh(*known, noise, lump=1.0)
    gain = variance / (variance + seen.error)
    assert mean + gain * (seen.log_rate - mean) == pytest.approx(exact_mean, abs=0.15)
    assert (1 - gain) * variance == pytest.approx(exact_variance, rel=0.25)


@pytest.mark.parametrize("stock", [np.inf, 22])
def test_surprise_averages_one_where_the_forecast_is_right(stock):
    demand = np.random.default_rng(0).poisson(20, 20_000).astype(float)
    surprises = surprise(np.minimum(demand, stock), demand >= stock, counts(20))
    assert surprises.mean() == pytest.approx(1, abs=0.05)
