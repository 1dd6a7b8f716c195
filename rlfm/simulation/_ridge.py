"""Ridge fits that stay right at zero ridge and for a rank-deficient Z.

Cholesky is fast but squares the condition number, so an ill-conditioned system goes to the SVD.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from .._checks import Array
from .._least_squares import svd
from ._stacks import diagonal, dot, each

_WORST_CONDITION = 1e10
_SOLVES_PER_SVD = 6  # about how many Cholesky fits cost as much as one SVD
_NOT_FINITE = "the features are not finite; check the activation and the variances"


def _gram(rows: Array, ridge: float) -> Array:
    gram = rows @ rows.mT
    diagonal(gram)[...] += ridge
    return gram


def _cholesky(gram: Array, ridge: float) -> Array | None:
    """The lower factor of a `_gram`, or None if it is too ill-conditioned to trust."""
    norm = lapack.dlange("1", gram.T)
    if not math.isfinite(norm):
        raise ValueError(_NOT_FINITE)
    factor, failed = lapack.dpotrf(gram.T, lower=True, overwrite_a=True)
    if failed:
        return None
    # The inverse has a 1-norm of at most √n/λ, which often spares the estimate.
    is_safe = norm * len(gram) ** 0.5 < _WORST_CONDITION * ridge
    if is_safe or lapack.dpocon(factor, norm, uplo="L")[0] >= 1 / _WORST_CONDITION:
        return factor
    return None


def above_rounding(singular: Array, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """Mark the singular values that are not zero.

    Rounding in the product XW leaves the zeros several machine epsilons large.
    """
    return singular > singular.max() * 16 * max(shape) * np.finfo(float).eps


def _svd(Z: Array) -> tuple[Array, Array, Array]:
    if not np.isfinite(Z).all():
        raise ValueError(_NOT_FINITE)
    return svd(Z)


def _nonzero_svd(Z: Array) -> tuple[Array, Array, Array]:
    left, singular, right = _svd(Z)
    kept = above_rounding(singular, Z.shape)
    return left[:, kept], singular[kept], right[kept]


def fit(Z: Array, y: Array, ridge: float, time: float = np.inf) -> Array:
    """Solve for ŵ, one column for each column of y, by the smaller of the two systems.

    At a finite time, ŵ is where the flow dŵ/dt = Zᵀ(y − Zŵ) − λŵ has taken it from 0.
    """

    def by_svd(Z: Array, y: Array) -> Array:
        left, singular, right = _nonzero_svd(Z)
        return (right.T * flow_gain(singular, ridge, time)) @ (left.T @ y)

    def by_cholesky(Z: Array, y: Array, gram: Array) -> Array:
        if (factor := _cholesky(gram, ridge)) is None:
            return by_svd(Z, y)
        solution = lapack.dpotrs(factor, Z.T @ y if primal else y, lower=True)[0]
        return solution if primal else Z.T @ solution

    if time < np.inf:
        return each(by_svd, Z, y)
    primal = Z.shape[-1] <= Z.shape[-2]
    return each(by_cholesky, Z, y, _gram(Z.mT if primal else Z, ridge))


def solves_each(trainings: Sequence[tuple[float, float]]) -> bool:
    """If not, they share one SVD, whose rank may vary. Then trials cannot be stacked."""
    return len(trainings) <= _SOLVES_PER_SVD and all(time == np.inf for _, time in trainings)


def train_and_predict(
    features: list[Array],
    y: Array,
    test_features: list[Array],
    trainings: Sequence[tuple[float, float]],
) -> tuple[Array, Array]:
    """The training error and the test predictions of the students' mean.

    Each student has one entry in both lists. Each (ridge, time) has one row in both results.
    """
    fitted = np.zeros((len(trainings), *y.shape))
    predicted = np.zeros((len(trainings), *test_features[0].shape[:-1], y.shape[-1]))
    for Z, Z_test in zip(features, test_features, strict=True):
        if solves_each(trainings):
            fits = (fit(Z, y, ridge) for ridge, _ in trainings)
        else:
            # In the basis of Z's singular directions, every fit is a rescaling of the labels.
            left, singular, right = _nonzero_svd(Z)
            Z, Z_test, along = left * singular, Z_test @ right.T, left.T @ y
            fits = (flow_gain(singular, *training)[:, None] * along for training in trainings)
        for row, w in enumerate(fits):
            fitted[row] += Z @ w
            predicted[row] += Z_test @ w
    residual = y - fitted / len(features)
    return mean_product(residual, residual), predicted / len(features)


def mean_product(a: Array, b: Array) -> Array:
    """Over the rows and the teachers, for each (ridge, time)."""
    return dot(a, b) / math.prod(a.shape[-2:])


def flow_gain(singular: Array, ridge: float, time: float) -> Array:
    """What turns the labels along each singular direction of Z into ŵ along it."""
    rate = singular**2 + ridge
    with np.errstate(over="ignore"):
        return singular / rate * -np.expm1(-rate * time)


def resolvent(Z: Array, ridge: float) -> Array:
    """(Z Zᵀ + λ)⁻¹, for Z with independent rows."""

    def lower_half(Z: Array, gram: Array) -> Array:
        if (factor := _cholesky(gram, ridge)) is None:
            left, singular, _ = _svd(Z)
            return np.tril(left / (singular**2 + ridge) @ left.T)
        return lapack.dpotri(factor, lower=True, overwrite_c=True)[0]

    lower = each(lower_half, Z, _gram(Z, ridge))
    inverse = lower + lower.mT
    diagonal(inverse)[...] = diagonal(lower)
    return inverse
