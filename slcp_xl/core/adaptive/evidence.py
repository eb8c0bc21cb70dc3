"""What one week's sales say about that week's log rate, as a normal measurement of it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.arrays import Bools, Floats

_NEWTON_STEPS = 6
_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
_FAR, _MOST_SURPRISING = 9.0, 3.0  # as scores


@dataclass(frozen=True)
class Evidence:
    log_rate: Floats
    error: Floats  # its variance
    demand: Floats  # the sales, with those likely lost


def weigh(
    sales: Floats, sold_out: Bools, mean: Floats, variance: Floats, noise: float, lump: float
) -> Evidence:
    """`mean` and `variance` are the belief about the log rate before these sales."""
    log_rate, error = _counted(sales, mean, variance, noise, lump)
    demand, rows = sales.copy(), np.flatnonzero(sold_out)
    log_rate[rows], error[rows], demand[rows] = _at_least(
        sales[rows], mean[rows], variance[rows], noise, lump
    )
    return Evidence(log_rate, error, demand)


def surprise(sales: Floats, sold_out: Bools, forecast: ShiftedLognormal) -> Floats:
    """The expected square of the score behind these sales: 1 on average, if ranges are right."""
    low = np.where(sales > 0, forecast.score_of(sales - 0.5), -_FAR).clip(-_FAR, _MOST_SURPRISING)
    high = forecast.score_of(sales + 0.5).clip(-_MOST_SURPRISING, _FAR)
    low = np.where(high == -_MOST_SURPRISING, -_FAR, low)
    high = np.where(sold_out | (low == _MOST_SURPRISING), _FAR, np.maximum(high, low + 1e-3))
    edges = low * np.exp(_log_density(low)) - high * np.exp(_log_density(high))
    return np.asarray(1 + edges / (ndtr(high) - ndtr(low)))


def _counted(
    sales: Floats, mean: Floats, variance: Floats, noise: float, lump: float
) -> tuple[Floats, Floats]:
    """The measurement that would move the belief to the negative binomial posterior's mode."""
    error = noise + lump / (sales + 0.3)
    mode = mean + (np.log(sales + 0.3) - mean) * variance / (variance + error)
    variance_after = np.zeros_like(mode)
    for _ in range(_NEWTON_STEPS):
        rate = np.exp(mode + variance_after / 2)
        error = noise + lump / rate
        variance_after = variance * error / (variance + error)
        slope = (sales - rate) / (rate * error) - (mode - mean) / variance
        curvature = np.maximum((lump + noise * sales) / (rate * error**2), 0.5 / error)
        mode += np.clip(slope / (curvature + 1 / variance), -1, 1)
    return mean + (mode - mean) * (variance + error) / variance, error


def _at_least(
    sales: Floats, mean: Floats, variance: Floats, noise: float, lump: float
) -> tuple[Floats, Floats, Floats]:
    """The measurement that matches the mean and variance of a normal cut off below the sales."""
    blur = np.log1p(noise + lump / np.maximum(sales, 0.5))
    centre, deviation = mean - blur / 2, np.sqrt(variance + blur)
    cut = (np.log(np.maximum(sales - 0.5, 1e-30)) - centre) / deviation
    lift = np.exp(_log_density(cut) - log_ndtr(-cut))
    narrowing = np.clip(lift * (lift - cut), 1e-9, 1.0)
    demand = np.maximum(sales, np.exp(centre + deviation * lift))
    return mean + lift * deviation / narrowing, deviation**2 / narrowing - variance, demand


def _log_density(score: Floats) -> Floats:
    return np.asarray(-(score**2) / 2 - _LOG_ROOT_TWO_PI)
