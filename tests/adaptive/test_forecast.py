"""What the forecast learns from a history, from a, b, c and from the season so far."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from slcp_xl.core.adaptive.forecast.curve_fit import fit_curves
from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.adaptive.forecast.effects import Effects
from slcp_xl.core.adaptive.forecast.evidence import Noise
from slcp_xl.core.adaptive.forecast.level import Level, Misjudged
from slcp_xl.core.adaptive.forecast.luck import luck_of_sum, without_luck
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.adaptive.forecast.past import Past
from slcp_xl.core.adaptive.forecast.rates import Rates, Shocks
from slcp_xl.core.adaptive.forecast.sampling import sample_rows
from slcp_xl.core.adaptive.forecast.shape import learn_shape
from slcp_xl.core.problem import History
from tests.adaptive.measures import coverage, proposals
from tests.adaptive.seasons import Family, planned_from_history
from tests.support import TABLE_1, season, table

PROFILE = TABLE_1.mean(axis=0)


def forecasts(case, observe="demand"):
    return proposals(case.problem, case.units, observe)


@pytest.mark.parametrize("doubt", [(0, 0, 0), (0.6, 0.3, 0)])
def test_two_stages_equal_one_gaussian_over_all_rows(doubt):
    """`doubt` is that of an event in the second week."""
    rows, weeks, random = 3, 5, np.random.default_rng(0)
    level = Level(
        random.normal(4, 1, rows),
        random.uniform(0.1, 1, rows),
        np.full(rows, 0.3),
        random.normal(0, 0.3, rows),
    )
    rates = Rates(Model(level, learn_shape(None, weeks)), np.zeros(rows, int), pooled=True)
    loadings, prior = rates.loadings.reshape(rows * weeks, -1), rates.mean.ravel()
    joint = np.einsum("ij,itu->itju", np.eye(rows), rates.covariance).reshape(rows * weeks, -1)
    joint += loadings @ loadings.T
    measured, error = random.normal(3, 1, (rows, 2)), random.uniform(0.05, 0.5, (rows, 2))
    past = np.tile(np.arange(weeks) < 2, rows)
    doubts = np.column_stack([np.zeros(rows), doubt])
    errors = np.diag(error.ravel()) + np.sqrt(np.outer(doubts, doubts))
    gain = joint[~past][:, past] @ np.linalg.inv(joint[past][:, past] + errors)

    shocks, product = Shocks(np.array([0.3]), weeks + 2, trust=1), np.zeros(rows, int)
    for week in range(2):
        surprise = rates.surprise(measured[:, week], error[:, week])
        surprise, of_luck = without_luck(surprise, doubts[:, week], product)
        rates.learn(surprise, True)
        shocks.learn(product, surprise)
        shocks.learn(product[:1], of_luck)
    pooled = shocks.applied_to(rates, product, Misjudged(1, 0, 0))
    mean, unknown = pooled.mean, pooled.loadings
    variance = np.diagonal(rates.covariance, axis1=1, axis2=2) + (unknown**2).sum(axis=2)
    expected_mean = prior[~past] + gain @ (measured.ravel() - prior[past])
    expected_variance = np.diag(joint[~past][:, ~past] - gain @ joint[past][:, ~past])
    assert mean.ravel() == pytest.approx(expected_mean, abs=1e-4)
    assert variance.ravel() == pytest.approx(expected_variance, abs=1e-4)


def test_the_luck_of_several_weeks_has_the_moments_of_simulated_ones():
    shares, doubt = np.array([[0.5, 0.3, 0.2]]), np.array([[0.4, 0.0, 0.2]])
    scores = np.random.default_rng(0).standard_normal((1_000_000, 3))
    luck = (shares * np.exp(np.sqrt(doubt) * scores - doubt / 2)).sum(axis=1)
    gamma = stats.gamma(1 / luck.var(), scale=luck.var())
    variance, tail = luck_of_sum(shares, doubt)
    assert np.expm1(variance) == pytest.approx(luck.var(), rel=0.01)
    assert tail == pytest.approx((luck**3).mean() / gamma.moment(3), rel=0.005)


def test_ordinary_weeks_put_a_floor_under_a_wild_event():
    rates, doubts = np.array([[3000.0] + [500] * 8]), np.array([[1.0] + [0] * 8])
    random = np.random.default_rng(0)
    ordinary = random.lognormal(-0.05, 0.1**0.5, 100_000)
    totals = ordinary * (4000 + 3000 * random.lognormal(-0.5, 1.0, 100_000))
    luck, tail = luck_of_sum(rates / 7000, doubts)
    demand = Counts.around(np.array([7000.0]), 0.1 + luck, 0 * luck, 0 * luck, tail=tail)
    assert (totals < demand.quantile(0.1)).mean() == pytest.approx(0.1, abs=0.04)


def test_a_product_that_always_suits_one_retailer_is_expected_to_again():
    """Lasting luck counts for more than luck of the same size that changes every season."""
    random = np.random.default_rng(0)
    product, retailer, year = np.indices((8, 8, 3)).reshape(3, -1)

    def slope(luck):
        totals = 1000 * np.exp(luck)
        past = Past.of(History(totals[:, None], product, retailer, year))
        mean = Effects(past, Noise(0.01, 0.01, 1e-4)).predict(product[::3], retailer[::3])[0]
        return np.polyfit(luck.reshape(-1, 3).mean(axis=1), mean, 1)[0]

    assert slope(random.normal(0, 0.5, 64).repeat(3)) > 0.85
    assert slope(random.normal(0, 0.5, 192)) < 0.4


def test_with_no_history_lumpy_demand_is_learned_from_the_season():
    case = Family(products=12, retailers=10, lump=6, noise=0.4).season_without_history(5)
    assert 0.68 < coverage(case)[0] < 0.88


@pytest.mark.parametrize(("noise", "lump"), [(0.02, 1), (0.3, 1), (0.05, 6)])
def test_the_fit_recovers_the_curve_and_the_noise(noise, lump):
    random, rates = np.random.default_rng(0), 20 + 5 * PROFILE
    mean = rates * random.lognormal(0, 1, (300, 1)) * random.gamma(1 / noise, noise, (300, 12))
    units = lump * random.poisson(mean / lump).astype(float)
    fit = fit_curves(units, np.arange(300) // 10, 0.5, np.ones(300))
    assert fit.curve - fit.curve.mean() == pytest.approx(
        np.log(rates) - np.log(rates).mean(), abs=0.15
    )
    some = np.array([20.0, 100, 500])
    assert some * fit.noise.variation(some) == pytest.approx(lump + noise * some, rel=0.35)


@pytest.mark.parametrize("history", [None, 10 * TABLE_1])
def test_before_the_season_the_total_is_the_planners_triangle(history):
    rest = forecasts(season(TABLE_1[:1], history=history, low=1000, likely=1500, high=3000))[0].rest
    triangle = stats.triang(0.25, loc=1000, scale=2000)
    chances = [0.1, 0.5, 0.9]
    assert rest.quantile(chances) == pytest.approx(triangle.ppf(chances), rel=0.07)


def test_a_retailer_is_expected_to_be_as_large_as_it_was():
    sizes = np.geomspace(1, 1000, 10)
    history = np.round(sizes[:, None] * PROFILE)
    rest = forecasts(planned_from_history(history, history=history))[0].rest
    assert rest.quantile(0.5) == pytest.approx(history.sum(axis=1), rel=0.15)


def test_one_triangle_for_all_leaves_the_history_to_rank_the_retailers():
    median = forecasts(season(TABLE_1, history=TABLE_1))[0].rest.quantile(0.5)
    assert stats.spearmanr(median, TABLE_1.sum(axis=1)).statistic > 0.99


def test_a_product_is_expected_to_be_as_large_as_it_was():
    products, retailers = ["small"] * 5 + ["large"] * 5, list("abcde") * 2
    units = np.vstack([TABLE_1[:5], 30 * TABLE_1[5:10]])
    history = table("History", units, list("vwxyz") * 2, products)
    case = planned_from_history(units, history=history, products=products, retailers=retailers)
    median = forecasts(case)[0].rest.quantile(0.5)
    assert median[5] / median[0] == pytest.approx(30, rel=0.3)


def test_a_bump_is_trusted_only_once_several_products_have_shown_it():
    history = np.outer(np.geomspace(100, 10_000, 30), [1, 1, 1, 3, 1, 1, 1]).round()

    def bump(products):
        curve = learn_shape(
            Past.of(History(history, np.sort(np.arange(30) % products), np.arange(30))), 7
        ).curve
        return np.exp(curve[3] - curve[0])

    assert bump(products=30) == pytest.approx(3, rel=0.05)
    assert 1.3 < bump(products=1) < 2.2


def test_sales_in_weeks_that_were_silent_before_do_not_blow_up_the_forecast():
    history = TABLE_1 * (np.arange(12) >= 3)
    rest = forecasts(planned_from_history(TABLE_1, history=history))[3].rest
    assert rest.quantile(0.5).sum() == pytest.approx(TABLE_1[:, 3:].sum(), rel=0.5)


def test_sales_overrule_a_triangle_that_is_far_too_low():
    cover = forecasts(season(10 * TABLE_1, history=TABLE_1))[4].cover
    assert cover.quantile(0.5).sum() == pytest.approx(10 * TABLE_1[:, 4].sum(), rel=0.4)


def test_a_late_starter_learns_from_its_own_products_other_retailers():
    def late_starters_forecast(others, product):
        units = np.vstack([np.round(others * TABLE_1[:20]), np.zeros(12)])
        case = planned_from_history(
            units,
            history=Family().draw()[0].reshape(-1, 12),
            products=["ours"] + [product] * 19 + ["ours"],
            retailers=[f"new {row}" for row in range(21)],
            start_week=[1] * 20 + [6],
        )
        return forecasts(case)[5].rest.mean[-1]

    assert late_starters_forecast(5, "ours") > 1.3 * late_starters_forecast(1, "ours")


@pytest.mark.parametrize(("history", "tolerance"), [(TABLE_1[10:], 1e-6), (None, 0.15)])
def test_products_are_forecast_apart(history, tolerance):
    """With no history, they do show together how noisy sales are."""

    def first_products_forecast(factor):
        units = np.vstack([TABLE_1[:5], factor * TABLE_1[5:10]])
        case = season(units, products=["a"] * 5 + ["b"] * 5, history=history)
        return forecasts(case)[6].rest.mean[:5]

    assert first_products_forecast(1) == pytest.approx(first_products_forecast(9), rel=tolerance)


def test_a_sold_out_week_counts_for_more_than_it_sold():
    case = season(TABLE_1[:1], history=TABLE_1[1:], capacity=15, low=20, high=600)
    sold = np.minimum(TABLE_1[:1], 15)
    censored, taken_as_demand = forecasts(case, "sales"), proposals(case.problem, sold, "demand")
    assert censored[4].cover.mean > 1.5 * taken_as_demand[4].cover.mean


def test_with_no_history_a_first_week_peak_is_learned_from_the_season():
    units = np.round(np.outer(np.linspace(80, 120, 20), 0.5 ** np.arange(12)))
    so_far = forecasts(season(units))[3]
    assert so_far.cover.quantile(0.5) == pytest.approx(units[:, 3], rel=0.35)
    assert so_far.rest.quantile(0.5).sum() < units.sum() / 3


@pytest.mark.parametrize(
    "family",
    [Family(products=20), Family(8, 10, True, 20), Family(10, 1e6, True, 200, 1, noise=0.01)],
)
def test_ranges_hold_about_four_outcomes_in_five(family):
    assert coverage(family.season(5)) == pytest.approx((0.8, 0.8), abs=0.08)


@pytest.mark.parametrize("counts", [[5000], [1] * 5000, [300] * 50, [4000] + [2] * 500])
def test_a_sample_is_bounded_and_has_many_products(counts):
    product = np.repeat(np.arange(len(counts)), counts)
    size = np.random.default_rng(0).lognormal(0, 1.5, len(product))
    sampled = sample_rows(product, size, most=400, fewest_products=20)
    rows = sampled.rows
    assert sampled.weight @ size[rows] == pytest.approx(size.sum())
    assert sampled.weight.sum() == pytest.approx(len(product), rel=0.25)
    assert 50 <= len(rows) <= 800
    assert (np.diff(rows) > 0).all()
    assert len(set(product[rows])) >= min(20, len(counts))


def test_a_retailer_that_is_always_early_is_expected_to_be_so_again():
    early, usual = np.roll(PROFILE, -1), PROFILE
    rates = 50 * np.tile([early] + [usual] * 9, (6, 1))
    units, stores = np.random.default_rng(0).poisson(rates), list("abcdefghij")
    history = table("History", units, stores * 6, list(np.repeat(list("uvwxyz"), 10)))
    case = planned_from_history(units[:10], history=history, retailers=stores, products=["n"] * 10)
    first_week = forecasts(case)[0].cover.mean
    assert first_week[0] / first_week[1:].mean() > 0.4 * early[0] / usual[0]


def test_store_sizes_from_one_product_give_way_to_the_first_weeks_sales():
    sizes, random = np.geomspace(5, 100, 20), np.random.default_rng(0)
    past, planned = (random.poisson(np.outer(each, PROFILE)) for each in (sizes, sizes[::-1]))
    cover = forecasts(planned_from_history(planned, history=past))[3].cover
    assert cover.quantile(0.5) == pytest.approx(planned[:, 3], rel=0.4)


def test_rare_large_orders_are_not_taken_for_a_trickle():
    random = np.random.default_rng(0)
    units = 24.0 * (random.random((400, 12)) < 0.1)
    names = {"retailers": [f"new {row}" for row in range(100)]}
    cover = forecasts(planned_from_history(units[:100], history=units[100:], **names))[0].cover
    assert cover.chance_above(0.5) == pytest.approx(0.1, abs=0.05)
    assert cover.mean / cover.chance_above(0.5) == pytest.approx(24, rel=0.2)


def test_a_long_seasons_weeks_keep_their_own_curve():
    rates = 200 + 150 * (np.arange(60) % 2)
    units = np.random.default_rng(0).poisson(rates, (50, 60))
    case = planned_from_history(units[:10], history=units[10:])
    assert [each.cover.mean.mean() for each in forecasts(case)[30:34]] == pytest.approx(
        rates[30:34], rel=0.05
    )


def test_with_no_history_flat_sales_are_not_expected_to_die_away():
    case = season(np.full((5, 6), 70), low=250, likely=400, high=600)
    assert forecasts(case)[3].cover.mean == pytest.approx(70, rel=0.25)


@settings(max_examples=8)
@given(st.integers(0, 99), st.integers(0, 11), st.sampled_from([3, 100]), st.booleans())
def test_scaling_demand_history_and_estimates_scales_the_forecast(seed, week, factor, has_history):
    # Large enough that counting noise, which does not scale, is small.
    past, planned = (x.reshape(-1, 12) + 1e4 for x in Family(units=1e7, products=1).draw(seed))

    def rest(scale):
        corners = {"low": 4e6 * scale, "likely": 1e7 * scale, "high": 3e7 * scale}
        case = season(scale * planned, history=scale * past if has_history else None, **corners)
        return forecasts(case)[week].rest.mean / scale

    assert rest(factor) == pytest.approx(rest(1), rel=0.05)


def test_the_empty_weeks_of_a_large_lumpy_row_are_learned_as_empty():
    """Each week has an order of about 400 with chance 0.15, so a row sells about 1,000."""
    random = np.random.default_rng(0)
    units = np.round(random.gamma(random.poisson(0.15, (240, 16)) + 1e-9, 400))
    case = planned_from_history(units[:40], history=units[40:])
    chance = forecasts(case)[8].cover.chance_above(np.full(40, 0.5)).mean()
    assert chance == pytest.approx(1 - np.exp(-0.15), abs=0.04)
