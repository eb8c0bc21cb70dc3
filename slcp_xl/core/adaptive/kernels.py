"""What is assumed of short seasons before any history is seen. All is in log demand."""

import numpy as np

from slcp_xl.core.arrays import Floats

# The size of each of `kernels`, and of the weekly noise, until a history says otherwise.
USUAL_VARIANCES = np.array([0.1, 0.04, 0.04, 0.15, 0.05])
USUAL_NOISE = 0.05


def kernels(curve: Floats) -> Floats:
    """The ways in which a row strays from the mean `curve`, each as a covariance between weeks."""
    weeks = len(curve)
    week = np.arange(weeks)
    apart = np.abs(week[:, None] - week)
    slope = np.gradient(curve).clip(-1.5, 1.5) if weeks > 1 else np.zeros(1)
    from_middle = (2 * week - (weeks - 1)) / weeks
    drifts = 1 - apart / weeks  # a random walk, given that the level is free
    has_spells = 0.6**apart
    swells = np.exp(-0.5 * (5 * apart / weeks) ** 2)
    comes_early_or_late = np.outer(slope, slope)
    fades_fast_or_slowly = np.outer(from_middle, from_middle)
    return np.stack([drifts, has_spells, swells, comes_early_or_late, fades_fast_or_slowly])


def any_season(weeks: int) -> tuple[Floats, Floats]:
    """The mean and covariance of log weekly shares, over seasons that peak at any time."""
    time = (np.arange(weeks) + 0.5) / weeks
    peaks, widths = np.meshgrid([0.0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.9], [0.12, 0.25, 0.5])
    from_peak = (time - peaks.reshape(-1, 1)) / widths.reshape(-1, 1)
    rates = 1 / np.cosh(np.where(from_peak < 0, 1.5, 1.0) * from_peak) + 0.01  # rises faster
    curves = np.log(rates / rates.sum(axis=1, keepdims=True))
    return curves.mean(axis=0), np.cov(curves.T).reshape(weeks, weeks)
