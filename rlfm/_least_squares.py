"""The SVD of a centred table and its least-squares fit, whatever its shape and units."""

from typing import Any

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from ._checks import Array, warn
from ._sample import Sample
from ._table import Table

_TIER = 1e3  # columns within this factor of each other count as being of one scale


def least_squares(table: Table, with_directions: bool = False) -> tuple[Sample, Array]:
    """Fit y on X, and overwrite the table. Column i of the array is u_i, if asked for."""
    varying = np.flatnonzero(table.norms > table.rounding)
    if not varying.size:
        raise ValueError("every column of X is constant, so there is nothing to fit")
    n_rows, width = table.values.shape
    factor = table.values
    if is_tall := n_rows > width:
        # A QR factor holds all that matters, without squaring the condition number.
        reflectors, blocks, _ = lapack.dgeqrt(min(width, 64), factor, overwrite_a=True)
        factor = np.triu(reflectors[:width])
    basis, coordinates = _span(factor, table, varying)
    left, singular, _ = graded_svd(coordinates)
    left, labels = basis @ left, factor[:, -1]
    has_residual = singular.size < n_rows - 1
    if has_residual and singular.size >= table.n_distinct - 1:
        warn(
            f"{n_rows - table.n_distinct} of the {n_rows} rows repeat others, labels included, "
            "and the rest are fitted exactly. So the noise seems to be 0, and the errors come "
            "out too low. Drop the repeats, unless new rows would repeat these too"
        )
    if is_tall:
        left *= _signs(left, factor)
    elif has_residual and factor.size < 1e7:  # beyond that, signs would cost more than the fit
        rotation, triangle = np.linalg.qr(factor)
        left *= _signs(rotation.T @ left, triangle)
    fitted = left.T @ labels
    residual = float(np.sum((labels - left @ fitted) ** 2)) if has_residual else 0.0
    if with_directions and is_tall:
        padded = np.zeros((n_rows, singular.size), order="F")
        padded[:width] = left
        left = lapack.dgemqrt(reflectors, blocks, padded, overwrite_c=True)[0]
    return Sample(singular, fitted, residual, n_rows - 1, varying.size), left


def _span(factor: Array, table: Table, varying: Any) -> tuple[Array, Array]:
    """An orthonormal basis of the columns, and in it a narrow matrix with their XXᵀ.

    The rounding of a huge column can outweigh the whole of a small one. So the scales are
    taken from the largest down, and none has a part in the directions that later ones add.
    """
    logs = np.log(table.norms[varying])
    tiers = (logs.max() - logs) // np.log(_TIER)
    # In units of each column's rounding, this is as large as a matrix of pure rounding gets.
    noise = 1 + (varying.size / len(table.values)) ** 0.5
    basis = seen = np.empty((len(factor), 0))
    parts: list[tuple[int, Array]] = []
    for tier in np.unique(tiers):
        columns = varying[tiers == tier]
        scaled = _narrowed(factor, columns, table.rounding)
        seen = np.c_[seen, scaled]
        left, singular, _ = svd(scaled - basis @ (basis.T @ scaled))
        rank = np.sum((linalg.svdvals(seen) if parts else singular) > noise)
        new = left[:, : rank - basis.shape[1]]
        basis = np.linalg.qr(np.c_[basis, new])[0] if basis.size else new
        parts.append((basis.shape[1], _narrowed(factor, columns, np.ones(table.norms.size))))
    if not basis.size:
        raise ValueError("every column of X is constant to within its rounding")
    rank = basis.shape[1]
    padded = [np.pad(basis[:, :k].T @ part, [(0, rank - k), (0, 0)]) for k, part in parts]
    return basis, np.hstack(padded)


def _signs(left: Array, triangle: Array) -> Array:
    """Orient the directions as a plain SVD does. Seeded results depend on their signs."""
    factor = triangle[:, :-1]
    norms = np.linalg.norm(factor, axis=0)
    span = svd(factor[:, norms > 0] / norms[norms > 0])[0][:, : left.shape[1]]
    return np.copysign(1, np.sum(left * (span @ svd(span.T @ factor)[0]), axis=0))


def _narrowed(factor: Array, columns: Any, units: Array) -> Array:
    """A matrix, square at its widest, with the XXᵀ of the given columns in the given units."""
    n_rows = len(factor)
    narrow = np.empty((n_rows, 0))
    for chunk in np.array_split(columns, 1 + columns.size // max(8 * n_rows, 1024)):
        narrow = np.c_[narrow, factor[:, chunk] / units[chunk]]
        if narrow.shape[1] > n_rows:
            narrow = linalg.qr(narrow.T, True, mode="raw", check_finite=False)[1].T
    return narrow


def svd(matrix: Array) -> tuple[Array, Array, Array]:
    try:
        return linalg.svd(matrix, full_matrices=False)
    except linalg.LinAlgError:  # the fast driver can fail on many equal singular values
        return linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")


def graded_svd(matrix: Array) -> tuple[Array, Array, Array]:
    """The SVD of independent rows, however unequal in size."""
    left, singular, right = svd(matrix)
    if singular[-1] > 1e-6 * singular[0]:
        return left, singular, right
    # Jacobi's method is slower, but it finds each singular value to its own precision.
    singular, right, left, scale, _, failed = lapack.dgejsv(matrix.T, joba=2, jobu=0, jobv=0)
    if failed:
        raise RuntimeError("the SVD of X did not converge; bring its columns to one scale")
    return left, singular * scale[0] / scale[1], right.T
