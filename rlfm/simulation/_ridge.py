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

_WORST_CONDITION = 1e10
_SOLVES_PER_SVD = 6  # about how many Cholesky fits cost as much as one SVD
_NOT_FINITE = "the features are not finite; check the activation and the variances"


def _cholesky(gram: Array, ridge: float) -> Array | None:
    """The lower factor of gram + ridge·I, or None if it is too ill-conditioned to trust."""
    gram.flat[:: len(gram) + 1] += ridge
    norm = lapack.dlange("1", gram.T)
    if not math.isfinite(norm):
        raise ValueError(_NOT_FINITE)
    factor, failed = lapack.dpotrf(gram.T, lower=True, overwrite_a=True)
    if failed or lapack.dpocon(factor, norm, uplo="L")[0] < 1 / _WORST_CONDITION:
        return None
    return factor


def above_rounding(singular: Array, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """Mark the singular values that are not zero.

    Rounding in the product XW leaves the zeros several machine epsilons large.
    """
    return singular > singular.max() * 16 * max(shape) * np.finfo(float).eps


def _svd(Z: Array) -> tuple[Array, Array, Array]:
    if not np.isfinite(Z).all():
        raise ValueError(_NOT_FINITE)
    return svd(Z)


def fit(Z: Array, y: Array, ridge: float, time: float = np.inf) -> Array:
    """Solve for ŵ, one column for each column of y, by the smaller of the two systems.

    At a finite time, ŵ is where the flow dŵ/dt = Zᵀ(y − Zŵ) − λŵ has taken it from 0.
    """
    primal = Z.shape[1] <= Z.shape[0]
    factor = _cholesky(Z.T @ Z if primal else Z @ Z.T, ridge) if time == np.inf else None
    if factor is not None:
        solution = lapack.dpotrs(factor, Z.T @ y if primal else y, lower=True)[0]
        return solution if primal else Z.T @ solution
    left, singular, right = _svd(Z)
    kept = above_rounding(singular, Z.shape)
    gain = flow_gain(singular[kept], ridge, time)
    return (right[kept].T * gain) @ (left[:, kept].T @ y)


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
    predicted = np.zeros((len(trainings), len(test_features[0]), y.shape[1]))
    few = len(trainings) <= _SOLVES_PER_SVD and all(time == np.inf for _, time in trainings)
    for Z, Z_test in zip(features, test_features, strict=True):
        if few:
            fits = (fit(Z, y, ridge) for ridge, _ in trainings)
        else:
            # In the basis of Z's singular directions, every fit is a rescaling of the labels.
            left, singular, right = _svd(Z)
            kept = above_rounding(singular, Z.shape)
            left, singular = left[:, kept], singular[kept]
            Z, Z_test, along = left * singular, Z_test @ right[kept].T, left.T @ y
            fits = (flow_gain(singular, *training)[:, None] * along for training in trainings)
        for row, w in enumerate(fits):
            fitted[row] += Z @ w
            predicted[row] += Z_test @ w
    residual = y - fitted / len(features)
    return mean_product(residual, residual), predicted / len(features)


def mean_product(a: Array, b: Array) -> Array:
    """Over the rows and the teachers, for each (ridge, time)."""
    return np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1)) / a[0].size


def flow_gain(singular: Array, ridge: float, time: float) -> Array:
    """What turns the labels along each singular direction of Z into ŵ along it."""
    rate = singular**2 + ridge
    with np.errstate(over="ignore"):
        return singular / rate * -np.expm1(-rate * time)


def resolvent(Z: Array, ridge: float) -> Array:
    """(Z Zᵀ + λ)⁻¹, for Z with independent rows."""
    factor = _cholesky(Z @ Z.T, ridge)
    if factor is None:
        left, singular, _ = _svd(Z)
        return left / (singular**2 + ridge) @ left.T
    lower = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    inverse = lower + lower.T
    np.fill_diagonal(inverse, lower.diagonal())
    return inverse
