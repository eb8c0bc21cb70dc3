"""The two stages of the Kalman filter: the rows' log rates, and their products' shocks."""

import numpy as np

from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.arrays import Floats, Ints

_NEXT_TO_NOTHING = 1e-9


class Rates:
    """Some rows' log rates in the remaining weeks.

    They are `mean` + `loadings` × the product's shocks, give or take `covariance`. The two large
    arrays are single precision, which halves the memory.
    """

    def __init__(self, model: Model, start: Ints, pooled: bool) -> None:
        """Unless `pooled`, no product has two rows, and its shocks count as the row's own."""
        level, shape, weeks = model.level, model.shape, len(model.shape.curve)
        whole_season = level.mean - np.log(shape.share_from(start) * shape.weekly_rate.sum())
        self.mean = whole_season[:, None] + shape.curve
        loosening = (1 + shape.loosening / level.variance)[:, None, None]
        own = shape.own + loosening * level.own[:, None, None]
        shared_level = loosening * level.shared[:, None, None]
        self.shared_level = shared_level[:, 0, 0]  # the variance that the last shock brings
        self.loadings = np.empty((len(start), weeks, weeks + 1 if pooled else 0), np.float32)
        if pooled:
            self.loadings[:, :, :-1] = square_root(shape.shared)
            self.loadings[:, :, -1:] = np.sqrt(shared_level)
        else:
            own += shape.shared + shared_level
        self.covariance = own.astype(np.float32)

    def learn(self, log_rate: Floats, error: Floats) -> tuple[Floats, Floats]:
        """Measure the first week and drop it. Returns its loadings and residual, at unit error."""
        variance = self.covariance[:, 0, 0] + error
        residual, loadings = log_rate - self.mean[:, 0], self.loadings[:, 0]
        gain = (self.covariance[:, 1:, 0] / variance[:, None]).astype(np.float32)
        self.mean = self.mean[:, 1:] + gain * residual[:, None]
        self.loadings = self.loadings[:, 1:] - gain[:, :, None] * loadings[:, None]
        self.covariance = self.covariance[:, 1:, 1:] - gain[:, :, None] * self.covariance[:, :1, 1:]
        return loadings / np.sqrt(variance)[:, None], residual / np.sqrt(variance)


class Shocks:
    """What each product's rows share: independent standard normals, until sales say more.

    Wherever `product` is an argument, it is sorted.
    """

    def __init__(self, products: int, count: int) -> None:
        self.shape = (products, count)
        self._precision = np.tile(np.eye(count), (products, 1, 1))
        self._pull = np.zeros(self.shape)  # the precision times the mean

    def learn(self, product: Ints, loadings: Floats, residual: Floats) -> None:
        present, firsts = np.unique(product, return_index=True)
        squares = loadings[:, :, None] * loadings[:, None, :]
        self._precision[present] += np.add.reduceat(squares, firsts)
        self._pull[present] += np.add.reduceat(loadings * residual[:, None], firsts)

    def level_measured(self, product: Ints) -> tuple[Floats, Floats]:
        """The last shock, and its variance, as sales alone show it: with its prior taken out."""
        present, product = slice(product[0], product[-1] + 1), product - product[0]
        covariance = np.linalg.inv(self._precision[present])[:, -1]
        mean, variance = (covariance * self._pull[present]).sum(axis=1), covariance[:, -1]
        learned = np.maximum(1 - variance, _NEXT_TO_NOTHING)
        return (mean / learned)[product], (variance / learned)[product]

    def applied_to(self, rates: Rates, product: Ints) -> tuple[Floats, Floats]:
        """The mean log rates, and their loadings on the standard normals that are still unknown."""
        present, product = slice(product[0], product[-1] + 1), product - product[0]
        root = np.linalg.inv(np.linalg.cholesky(self._precision[present]))
        known = root @ self._pull[present, :, None]
        loadings = rates.loadings @ root.transpose(0, 2, 1)[product]
        return rates.mean + (loadings @ known[product])[:, :, 0], loadings


def square_root(covariance: Floats) -> Floats:
    """The symmetric one, which unlike Cholesky's exists for a singular matrix too."""
    values, vectors = np.linalg.eigh(covariance)
    scaled = vectors * np.sqrt(np.maximum(values, 0.0))[..., None, :]
    return np.asarray(scaled @ np.swapaxes(vectors, -1, -2))
