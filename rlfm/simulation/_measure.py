"""Measure the four errors on a user's own rows."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _table
from .._checks import Array
from .._results import Estimate
from . import _parallel, _ridge
from ._draws import bartlett


def measure(
    X: Any,
    y: Any,
    *,
    n_samples: ArrayLike,
    n_params: ArrayLike,
    ridge: ArrayLike = 0.0,
    trials: int = 200,
    rng: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    memory_limit_gb: float = _checks.MEMORY_LIMIT_GB,
) -> Estimate:
    r"""Fit random linear features on subsets of a table's rows, and test on the others.

    `X` and `y` are centred and not rescaled. The truth :math:`y^*` is the least-squares fit
    on all rows, and its residual is the noise. Each trial draws :math:`W`, with entries of
    variance :math:`1/N_p`, and two disjoint training sets. Over all remaining rows,

    .. math::

        \mathcal{E}_\text{test} = \langle(\hat y - y)^2\rangle, \qquad
        \text{variance} = \tfrac12\langle(\hat y_1 - \hat y_2)^2\rangle.

    A third set, drawn without regard to the first two, gives the squared bias of the mean
    fit over the whole table, :math:`B^2 = \langle(\hat y_1 - y^*)(\hat y_3 - y^*)\rangle`.

    Parameters
    ----------
    X, y
        As in `Task.from_data`, with more than ``2 * n_samples`` rows.
    n_samples, n_params, ridge : array_like
        As in `forecast`.
    trials, rng, n_jobs, progress, memory_limit_gb
        As in `simulate`.

    Returns
    -------
    Estimate
        The standard errors describe the choice of subsets and of :math:`W` for this table,
        not the chance that made the table.

    Notes
    -----
    The truth has seen the test rows. So ``test`` exceeds ``bias2 + variance`` plus the noise
    by a little, of order :math:`\sigma_\varepsilon^2` times columns over rows.

    Examples
    --------
    >>> import numpy as np, rlfm
    >>> X = np.random.default_rng(0).normal(size=(200, 5))
    >>> run = rlfm.measure(X, X.sum(axis=1), n_samples=20, n_params=10, rng=0)
    >>> run.mean.test < 1e-12  # no noise, and enough rows and parameters
    True
    """
    m, n_p, ridges = _checks.broadcast(
        n_samples=_checks.whole("n_samples", n_samples),
        n_params=_checks.whole("n_params", n_params),
        ridge=_checks.non_negative("ridge", ridge),
    )
    trials = _parallel.checked_trials(trials, m.size, memory_limit_gb)
    table = _table.centred_table(X, y)
    n_rows, n_columns = len(table), table.shape[1] - 1
    largest = m.max(initial=0)
    if n_rows <= 2 * largest:
        raise ValueError(
            f"too few rows: n_samples={largest:.12g} needs two training sets and a test row, "
            f"but X has {n_rows} rows; the largest n_samples is {(n_rows - 1) // 2}"
        )
    floats = 8 * n_columns * (largest + n_columns)
    _checks.fits_in_memory(floats, memory_limit_gb, f"a trial with n_samples={largest:.12g}")
    truth = _table.least_squares(table)
    # W is isotropic, so the rows may be turned to the eigenbasis, which drops idle columns.
    rows, labels = table[:, :-1] @ truth.basis, table[:, -1].copy()
    points: list[_parallel.Trial] = [
        partial(_trial, rows, labels, truth, int(a), int(b), float(strength))
        for a, b, strength in zip(m.flat, n_p.flat, ridges.flat, strict=True)
    ]
    return _parallel.estimate(
        points, n_columns / m, n_p / m, trials=trials, rng=rng, n_jobs=n_jobs, progress=progress
    )


def _trial(
    rows: Array,
    labels: Array,
    truth: _table.Truth,
    n_samples: int,
    n_params: int,
    ridge: float,
    rng: np.random.Generator,
) -> tuple[float, ...]:
    n_rows, rank = rows.shape
    # Only W Wᵀ affects the predictions, so a wide W is drawn as its triangular factor.
    wide = n_params > rank
    W = bartlett(rng, rank, n_params).T if wide else rng.standard_normal((rank, n_params))
    W = W / float(n_params) ** 0.5
    chosen = rng.choice(n_rows, (2, n_samples), replace=False)
    # Disjoint sets err in opposite directions from the table's own truth, so their product
    # would give a negative squared bias. That needs a set that is free to overlap.
    free = rng.choice(n_rows, n_samples, replace=False)
    fitted = np.array([W @ _ridge.fit(rows[i] @ W, labels[i], ridge) for i in (*chosen, free)])
    X, y, fits = rows[chosen], labels[chosen], fitted[:2]
    train = np.mean((y - np.einsum("imf,if->im", X, fits)) ** 2)

    # A sum over the test rows is the sum over all rows, known from the covariance, less the
    # sum over the training rows. So a trial's cost does not grow with the table.
    used, n_test = X.reshape(-1, rank), n_rows - 2 * n_samples
    one, two, third = fitted - truth.beta
    s = truth.eigenvalues
    everywhere = n_rows * (truth.var_noise + s @ (one**2 + two**2) / 2)
    test = (everywhere - np.sum((fits @ used.T - y.ravel()) ** 2) / 2) / n_test
    variance = (n_rows * s @ (one - two) ** 2 - np.sum((used @ (one - two)) ** 2)) / (
        2 * n_test
    )
    return train, max(test, 0.0), s @ (third * (one + two) / 2), max(variance, 0.0)
