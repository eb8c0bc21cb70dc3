"""What a history's totals say of each product's and each retailer's size.

A total's log rate is a mean plus random effects: the product's, the retailer's, that of the
product's run in one season, and a rest. Totals are counts, so a small or lumpy one says little.
"""

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.evidence import Noise, weigh
from slcp_xl.core.adaptive.forecast.past import Past
from slcp_xl.core.arrays import Floats, Ints, floats, ratio

_SWEEPS, _SWEEPS_A_WEIGHING = 20, 4
_LASTING = 0.05, 0.8  # of a pair's luck: the next season lies further off than past ones do


class Effects:
    def __init__(self, past: Past, noise: Noise) -> None:
        self.past, totals = past, past.units.sum(axis=1)
        rough = np.log(totals + 0.3 * totals.mean() * (totals == 0) + 0.1)
        spread = float(rough.var()) + 0.25 / len(totals)
        self._usual_change = priors.SEASON_VARIANCE * past.unsteadiness + 0.003
        self._usual_rest = min(spread / 2, priors.PAIR_VARIANCE)
        self._runs = _Factor(past.run, self._usual_change, priors.SEASON_WEIGHT)
        self._retailers = _Factor(past.retailer, spread / 2, 0.5)
        self._mean, self._rest = float(rough.mean()), self._usual_rest
        measured, error = rough, np.log1p(noise.variation(np.exp(rough)))
        self._runs.variance = (
            max(spread / 2, self._usual_change) if past.run.any() else self._usual_change
        )
        for step in range(1, _SWEEPS + 1):
            others = self._sweep(measured, error)
            if step % _SWEEPS_A_WEIGHING == 0 and step < _SWEEPS:
                measured, error = weigh(totals, *others, noise).as_measurement(*others)

    @property
    def doubt_of_sizes(self) -> float:
        """The deviation of the power to which a new product follows the retailers' sizes."""
        return float(np.sqrt(priors.SIZE_POWER_VARIANCE / (self.past.runs)))

    def predict(self, product: Ints, retailer: Ints) -> tuple[Floats, Floats, Floats, Floats]:
        """A new run's log total: its mean, own and shared variance, and the retailer's part."""
        size, own = self._retailers.of(retailer)
        deviation = np.sqrt(self._rest)
        luck, unknown = _of_pairs(
            self.past, self._luck / deviation, self._clarity, product, retailer
        )
        size += deviation * luck
        own += self._rest * unknown
        level, shared = self._of_products(product)
        return self._mean + level + size, own, shared, size

    def _of_products(self, product: Ints) -> tuple[Floats, Floats]:
        """A product's runs differ by less than all runs do, as far as repeated ones show."""
        runs, past = self._runs, self.past
        of_run = past.product[np.unique(past.run, return_index=True)[1]]
        count = np.bincount(of_run, minlength=int(product.max()) + 1)
        mean = ratio(np.bincount(of_run, runs.mean, len(count)), count)
        squares, weight = ((runs.mean - mean[of_run]) ** 2).sum(), priors.SEASON_WEIGHT
        change = (squares + weight * self._usual_change) / (
            len(of_run) - np.count_nonzero(count) + weight
        )
        change = min(change, runs.variance)
        lasting = runs.variance - change
        kept = (count * lasting / (count * lasting + change))[product]
        doubt = ratio(np.bincount(of_run, runs.doubt, len(count)), count**2)[product]
        shared = change + (1 - kept) * lasting + kept * doubt
        return kept * mean[product], shared

    def _sweep(self, measured: Floats, error: Floats) -> tuple[Floats, Floats]:
        """Refit each part. Returns what the other rows say of each: a mean and a variance."""
        runs, retailers, weight = self._runs, self._retailers, 1 / (self._rest + error)
        left = measured - self._mean - runs.by_row - retailers.by_row
        left = runs.refit(retailers.refit(left, weight), weight)
        # What a factor's effects have in common belongs to the mean.
        shift = weight @ left / weight.sum()
        self._mean += shift + runs.centre() + retailers.centre()
        left -= shift
        doubt = runs.doubt[runs.codes] + retailers.doubt[retailers.codes]
        free = (1 - weight * doubt).clip(0.02)
        seen, expected = self._rest * np.array([(weight * left) @ (weight * left), weight @ free])
        unusual = np.sqrt(self._rest / self._usual_rest)
        self._luck, self._clarity = self._rest * weight * left, self._rest * weight * free
        others = measured - left / free, 1 / (weight * free) - error
        self._rest *= (seen + 2 / unusual) / (expected + 2 * unusual)
        return others[0], others[1].clip(1e-4, 20)


class _Factor:
    """Effects by code. Their `variance` is raised toward `usual`, as if by `weight` more codes."""

    def __init__(self, codes: Ints, usual: float, weight: float) -> None:
        self.codes, self._usual, self._weight = codes, usual, weight
        self._is_seen = np.bincount(codes) > 0
        self.variance = usual
        self.mean, self.doubt = np.zeros((2, len(self._is_seen)))

    @property
    def by_row(self) -> Floats:
        return self.mean[self.codes]

    def of(self, codes: Ints) -> tuple[Floats, Floats]:
        """Each effect and its variance. A code that the history lacks has the whole variance."""
        known = np.minimum(codes, len(self.mean))
        return np.append(self.mean, 0.0)[known], np.append(self.doubt, self._spread)[known]

    def refit(self, left: Floats, weight: Floats) -> Floats:
        """Take this factor's part of the residuals `left`, and return the new residuals."""
        left, spread = left + self.by_row, self._spread
        self.doubt = spread / (1 + np.bincount(self.codes, weight) * spread)
        self.mean = self.doubt * np.bincount(self.codes, weight * left)
        if spread:
            squares = (self.mean**2 + self.doubt)[self._is_seen]
            total, freedom = squares.sum(), len(squares) - 1
            held = (total + self._weight * self._usual) / (freedom + self._weight)
            self.variance = max(held, total / freedom)
        return np.asarray(left - self.by_row)

    def centre(self) -> float:
        common = float(self.mean[self._is_seen].mean())
        self.mean[self._is_seen] -= common
        return common

    @property
    def _spread(self) -> float:
        """A lone code's effect is all in the mean."""
        return self.variance if np.count_nonzero(self._is_seen) > 1 else 0.0


def _of_pairs(
    past: Past, luck: Floats, clarity: Floats, product: Ints, retailer: Ints
) -> tuple[Floats, Floats]:
    """What each planned row's own past rows say of its luck: a mean, and the variance left.

    `luck` is each past row's, as far as it shows, in deviations; `clarity` is the part that shows.
    """
    width = max(past.retailer.max(), retailer.max()) + 1
    pairs = np.concatenate([past.product * width + past.retailer, product * width + retailer])
    before, planned = np.split(np.unique(pairs, return_inverse=True)[1], [len(luck)])

    def total(values: Floats) -> Floats:
        return floats(np.bincount(before, values, len(pairs)))

    agreement, count = ((total(v) @ total(v) - v @ v) / 2 for v in (luck, clarity))
    usual, weight = priors.PAIR_PERSISTENCE, priors.PAIR_WEIGHT
    lasting = np.clip((agreement + usual * weight) / (count + weight), *_LASTING)
    fleeting = 1 - lasting * clarity
    doubt = 1 / (1 / lasting + total(clarity / fleeting)[planned])
    return doubt * total(luck / fleeting)[planned], 1 - lasting + doubt
