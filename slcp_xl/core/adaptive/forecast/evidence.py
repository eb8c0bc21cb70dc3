"""What a count of sales says about the log of the rate behind it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, digamma, gammaln

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints

_NODES = np.linspace(-3.2, 3.2, 9)[:, None]
_SPACING = float(_NODES[1, 0] - _NODES[0, 0])
_LEAST_LEARNED = 0.01  # of the variance; a count that teaches less is still taken to teach that
_REACH = 3.0  # in logs: how far beyond the posterior a measurement may lie
_PASSES = 2  # after the first, in which a product's rows are weighed apart
_LOG_RATES = -25.0, 32.0  # beyond these, nothing is gained but overflow


@dataclass(frozen=True)
class Noise:
    """A negative binomial count of lots. At a rate m, its variance in units is
    lot m + lump m + bursts m^1.5 + swing m².

    Shoppers who buy several at once make lumps, and whatever moves all of them makes the swing.
    Real sales mostly lie between the two.
    """

    lump: float
    bursts: float
    swing: float
    lot: float = 1.0  # more where buyers take whole cases

    def excess(self, rate: Floats) -> Floats:
        """The variance over the mean, less Poisson's part."""
        return np.asarray(self.lump + self.bursts * np.sqrt(rate) + self.swing * rate)

    def variation(self, rate: Floats) -> Floats:
        """The variance over the square of the mean."""
        return (self.lot + self.excess(rate)) / rate

    def log_chance(self, count: Floats, rate: Floats) -> Floats:
        """Of exactly this count, but for a term that depends on the count alone."""
        excess = self.excess(rate)
        count, shape, excess = count / self.lot, rate / excess, excess / self.lot
        ways = _rise(gammaln, shape, count)
        return np.asarray(ways - count * np.log1p(1 / excess) - shape * np.log1p(excess))

    def slope_of_log_chance(self, count: Floats, rate: Floats) -> Floats:
        """Against the excess."""
        excess = self.excess(rate)
        count, shape, of_lots = count / self.lot, rate / excess, excess / self.lot
        by_shape = shape * (np.log1p(of_lots) - _rise(digamma, shape, count))
        return np.asarray((by_shape + (count - shape * of_lots) / (1 + of_lots)) / excess)

    def log_chance_of_at_least(self, count: Floats, rate: Floats) -> Floats:
        excess = self.excess(rate)
        chance = betainc(
            np.maximum(count / self.lot, 1), rate / excess, excess / (self.lot + excess)
        )
        return np.asarray(np.log(np.maximum(chance, 1e-300)))


def _rise(function: np.ufunc, start: Floats, count: Floats) -> Floats:
    """Over `count` from `start`, by node and count. Zeros are many, and `function` is slow."""
    rise, sold = np.zeros_like(start), np.flatnonzero(count)
    rise[:, sold] = function(start[:, sold] + count[sold]) - function(start[:, sold])
    return rise


@dataclass(frozen=True)
class Posterior:
    """Each count's log rate, as a few rates with chances: these are by node and count."""

    log_rates: Floats
    chances: Floats

    def expected(self, values: Floats) -> Floats:
        return np.asarray((self.chances * values).sum(axis=0))

    def moments(self) -> tuple[Floats, Floats]:
        mean = self.expected(self.log_rates)
        return mean, self.expected((self.log_rates - mean) ** 2)

    def as_measurement(self, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """The normal measurement, and its variance, that would lead here from that prior."""
        after, variance_after = self.moments()
        # A bare "more than that" has no peak. Giving it one keeps many such from adding up to
        # a rate that none of them supports.
        moved = abs(after - mean)
        learned = np.maximum(1 - variance_after / variance, moved / (moved + _REACH))
        learned = learned.clip(_LEAST_LEARNED, 1 - 1e-6)
        return mean + (after - mean) / learned, variance * (1 / learned - 1)


def weigh(
    counts: Floats, mean: Floats, variance: Floats, noise: Noise, at_least: Bools | None = None
) -> Posterior:
    """Bayes' rule, from a normal belief about each log rate. Counts `at_least` must be positive."""
    cut = np.zeros(0, np.int64) if at_least is None else np.flatnonzero(at_least)
    # The nodes start around the posterior that a normal likelihood would give.
    rough = counts + noise.lot / 2
    error = np.log1p(noise.variation(rough))
    gain = variance / (variance + error * np.where(counts > 0, 1, 3))
    gain *= (counts > 0) | (np.log(rough) < mean)
    gain[cut] *= np.log(rough[cut]) > mean[cut]
    centre, width = mean + gain * (np.log(rough) - mean), np.sqrt((1 - gain) * variance)

    def on_nodes(rows: Ints | slice) -> Posterior:
        log_rates = centre[rows] + width[rows] * _NODES
        rate, count = np.exp(log_rates.clip(*_LOG_RATES)), counts[rows]
        log_chance = noise.log_chance(count, rate)
        if at_least is not None and (is_cut := at_least[rows]).any():
            log_chance[:, is_cut] = noise.log_chance_of_at_least(count[is_cut], rate[:, is_cut])
        log_chance -= (log_rates - mean[rows]) ** 2 / (2 * variance[rows])
        chances = np.exp(log_chance - log_chance.max(axis=0))
        return Posterior(log_rates, chances / chances.sum(axis=0))

    posterior = part = on_nodes(slice(None))
    rows = np.arange(len(counts))
    for _ in range(4):  # where the nodes missed the posterior, move them onto it
        found, spread = part.moments()
        spread = np.sqrt(spread)
        moved, narrowed = abs(found - centre[rows]) / width[rows], spread / width[rows]
        missed = (moved > 0.8) | (narrowed < 0.5) | (narrowed > 1.2)
        if not missed.any():
            break
        rows = rows[missed]
        centre[rows] = found[missed]
        width[rows] *= np.where(moved > 2, 1.5, np.maximum(1.1 * narrowed, _SPACING / 3))[missed]
        part = on_nodes(rows)
        posterior.log_rates[:, rows], posterior.chances[:, rows] = part.log_rates, part.chances
    return posterior


@dataclass(frozen=True)
class Expected(ByRow):
    """A week's log rate before its sales: a mean and two variances."""

    mean: Floats
    own: Floats
    shared: Floats  # with the product's other retailers

    def given_the_others(
        self, measured: Floats, error: Floats, product: Ints
    ) -> tuple[Floats, Floats]:
        """Each row's mean and variance, once its product's other rows are measured."""
        loading, information = np.sqrt(self.shared), self.shared / (self.own + error)
        pull = loading * (measured - self.mean) / (self.own + error)
        doubt = 1 / (1 + np.bincount(product, information)[product] - information)
        shock = doubt * (np.bincount(product, pull)[product] - pull)
        return self.mean + loading * shock, self.own + self.shared * doubt


def weigh_together(
    sales: Floats, sold_out: Bools, expected: Expected, product: Ints, noise: Noise
) -> tuple[Floats, Floats, Floats]:
    """A normal measurement of each row's log rate, its variance, and the likely demand.

    An empty shelf or a zero says only "more" or "less", and how far that goes depends on what the
    product's other rows show. So each is weighed again in their light (expectation propagation).
    """
    centre, variance = expected.mean.copy(), expected.own + expected.shared
    posterior = weigh(sales, centre, variance, noise, sold_out)
    measured, error = posterior.as_measurement(centre, variance)
    for _ in range(_PASSES):
        others = expected.given_the_others(measured, error, product)
        has_moved = (others[0] - centre) ** 2 + abs(others[1] - variance) > 0.1 * variance
        rows = np.flatnonzero(has_moved & (sold_out | (error > 0.1)))
        if not rows.size:
            break
        centre[rows], variance[rows] = others[0][rows], others[1][rows]
        posterior = weigh(sales[rows], centre[rows], variance[rows], noise, sold_out[rows])
        measured[rows], error[rows] = posterior.as_measurement(centre[rows], variance[rows])
    gain = variance / (variance + error)
    rate = np.exp(np.minimum(centre + gain * (measured - centre) + gain * error / 2, 40))
    return measured, error, np.where(sold_out, np.maximum(rate, sales), sales)
