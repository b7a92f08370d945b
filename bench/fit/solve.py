"""Fits the model's coefficients: a path takes the sum of its features, each times its coefficient."""

import dataclasses

import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]

# The model is there to rank the paths of one problem, so most of an error that they all share is forgiven.
FORGIVEN = 0.9
OUTLIER = 0.1  # larger relative errors count less than their square
CLOSENESS_POWER = 4  # a path that takes a fifth longer than the best has half its weight
FEW_PATHS = 20
RIDGE = 0.1  # keeps a feature that few samples have from taking a wild coefficient


@dataclasses.dataclass(frozen=True)
class Data:
    features: Vector  # path by feature
    times: Vector  # of each path
    races: NDArray[np.int64]  # of each path

    def only(self, paths: Mask) -> "Data":
        races = np.unique(self.races[paths], return_inverse=True)[1]
        return Data(self.features[paths], self.times[paths], races)

    def least_in_race(self, values: Vector) -> Vector:
        least = np.full(self.races.max() + 1, np.inf)
        np.minimum.at(least, self.races, values)
        return least[self.races]


def solve(data: Data, free: Mask) -> Vector:
    """The coefficients, none negative, with the least relative error. All but the free ones are zero."""
    # A slow path need only be known to be slow; but one that the model takes for fast counts in full, from then on.
    closeness = data.least_in_race(data.times) / data.times
    predicted = data.features @ solve_weighted(data, free, closeness**CLOSENESS_POWER)
    closeness = np.maximum(closeness, data.least_in_race(predicted) / predicted)
    return solve_weighted(data, free, closeness**CLOSENESS_POWER)


def solve_weighted(data: Data, free: Mask, weights: Vector) -> Vector:
    members = scipy.sparse.csr_matrix((weights**2, (data.races, np.arange(len(weights)))))
    means = scipy.sparse.diags(1 / np.asarray(members.sum(axis=1)).ravel()) @ members
    # In these units, 1 makes a feature the whole time of the paths that have the most of it.
    shares = data.features / data.times[:, None]
    free = free & shares.any(axis=0)
    units = 1 / np.sort(shares[:, free], axis=0)[-FEW_PATHS:].mean(axis=0)

    scaled = shares[:, free] * units

    def centred(values: Vector) -> Vector:
        return np.asarray(((values - FORGIVEN * (means @ values)[data.races]).T * weights).T)

    def residuals(unknowns: Vector) -> Vector:
        return np.concatenate([centred(np.log(scaled @ unknowns)), RIDGE * unknowns])

    def jacobian(unknowns: Vector) -> Vector:
        return np.vstack([centred(scaled / (scaled @ unknowns)[:, None]), RIDGE * np.eye(len(units))])

    options = {"bounds": (0, np.inf), "loss": "soft_l1", "f_scale": OUTLIER, "ftol": 1e-6, "max_nfev": 100}
    unknowns = scipy.optimize.least_squares(residuals, np.full(len(units), 0.05), jacobian, **options).x
    coefficients = np.zeros(len(free))
    coefficients[free] = np.where(unknowns < 1e-4, 0, unknowns) * units
    return coefficients


@dataclasses.dataclass(frozen=True)
class Errors:
    """The median and 90th percentile of a time's error, and how much slower each race's favourite is than its best."""

    median: float
    high: float
    mean_regret: float
    worst_regret: float


def regrets(data: Data, predicted: Vector) -> Vector:
    favourites = np.flatnonzero(predicted == data.least_in_race(predicted))
    favourites = favourites[np.unique(data.races[favourites], return_index=True)[1]]
    return np.asarray((data.times / data.least_in_race(data.times))[favourites])


def errors(data: Data, predicted: Vector) -> Errors:
    median, high = np.expm1(np.quantile(np.abs(np.log(predicted / data.times)), (0.5, 0.9)))
    regret = regrets(data, predicted)
    return Errors(float(median), float(high), float(np.exp(np.log(regret).mean())), float(regret.max()))
