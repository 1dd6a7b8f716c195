"""Linear features on inputs with any covariance (Bach 2023; Atanasov et al. 2024)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .. import _checks
from .._checks import Array
from .._results import Errors
from ..task import Task
from ._limits import EPSILON, Term, limit
from ._student import Student


def forecast(
    task: Task, *, n_samples: ArrayLike, n_params: ArrayLike, ridge: ArrayLike = 0.0
) -> Errors:
    r"""Forecast the four errors of random linear features on a task.

    :math:`W` has entries of variance :math:`1/N_p`. With covariance eigenvalues :math:`s_i`
    and :math:`d_j = \sum_i s_i^j/(s_i + k)^j`, the effective ridge :math:`k` solves

    .. math::

        k\,(1 - d_1/M)(1 - d_1/N_p) = \lambda/M.

    With :math:`\rho = (N_p - d_1)/(N_p - d_2)`, the three numbers of `errors` are
    :math:`\chi = 1 - d_1/M`, :math:`\gamma = [d_1 - \rho(d_1 - d_2)]/M` and

    .. math::

        B^2 = \sum_i \frac{k s_i\beta_i^2}{s_i + k}\left(1 - \frac{\rho s_i}{s_i + k}\right).

    This is exact for Gaussian inputs of large size. On real rows it is an approximation,
    which `measure` checks.

    Parameters
    ----------
    task : Task
    n_samples, n_params : array_like of int
        :math:`M` and :math:`N_p`.
    ridge : array_like
        :math:`\lambda`. Zero means the limit :math:`\lambda \to 0^+`.

    Returns
    -------
    Errors

    Examples
    --------
    Equal eigenvalues give back the paper's model.

    >>> import rlfm
    >>> task = rlfm.Task([1 / 400] * 400, [1] * 400, 0.1)
    >>> rlfm.forecast(task, n_samples=100, n_params=200)
    Errors(train=0, test=1.73333, bias2=0.642857, variance=0.990476)
    """
    if not isinstance(task, Task):
        raise TypeError(
            "task must be an rlfm.Task, such as rlfm.Task.from_data(X, y); "
            f"got a {type(task).__name__}"
        )
    points = _checks.broadcast(
        n_samples=_checks.whole("n_samples", n_samples),
        n_params=_checks.whole("n_params", n_params),
        ridge=_checks.non_negative("ridge", ridge),
    )
    varies = task.eigenvalues > 0
    s = task.eigenvalues[varies]
    power = s * task.beta[varies] ** 2
    results = np.empty((4, *points[0].shape))
    for index in np.ndindex(points[0].shape):
        with np.errstate(all="ignore"):
            student = _student(s, power, *(float(values[index]) for values in points))
            terms = student.errors(1.0, 0.0, task.var_noise, "training_set")
        results[:, *index] = [limit(term) for term in terms.values()]
    return Errors(*results)


def _student(s: Array, power: Array, m: float, n_p: float, ridge: float) -> Student:
    smaller, rank = min(m, n_p), s.size
    spare: Term  # min(M, N_p) − d₁
    g: Term  # d₁ − d₂
    d2: Term
    missed: Term
    cross: Term
    if ridge == 0 and rank <= smaller:
        # Every direction is learned, and k itself is the small quantity.
        g = EPSILON * np.sum(1 / s)
        spare, d2 = smaller - rank + g, float(rank)
        missed, cross = EPSILON**2 * np.sum(power / s**2), EPSILON * np.sum(power / s)
    else:
        k = _effective_ridge(s, m, n_p, ridge)
        kept, lost = s / (s + k), k / (s + k)
        spare = _spare(k, m, n_p, ridge) if ridge else EPSILON
        g, d2 = kept @ lost, kept @ kept
        missed, cross = power @ lost**2, power @ (kept * lost)
    a, c = m - smaller + spare, n_p - smaller + spare
    rho, one_minus_rho = c / (c + g), g / (c + g)
    odds = (d2 + one_minus_rho * g) / (a + rho * g)
    return Student(a / m, odds=odds, missed=missed, spread=one_minus_rho * cross)


def _spare(k: float, m: float, n_p: float, ridge: float) -> float:
    """The smaller factor of (M − d₁)(N_p − d₁) = λ N_p/k."""
    product, gap = ridge * n_p / k, abs(m - n_p)
    return 2 * product / (gap + math.sqrt(gap**2 + 4 * product)) if product else 0.0


def _effective_ridge(s: Array, m: float, n_p: float, ridge: float) -> float:
    smaller = min(m, n_p)

    def excess(log_k: float) -> float:
        k = math.exp(log_k)
        # Counting the learned directions as whole ones keeps a small remainder exact.
        learned = s > k
        rest = np.sum(k / (s[learned] + k)) - np.sum(s[~learned] / (s[~learned] + k))
        return smaller - learned.sum() + rest - _spare(k, m, n_p, ridge)

    low = ridge / (2 * m) if ridge else s.min() / (2 * smaller)
    high = 4 * s.sum() / smaller + 8 * ridge / m
    return math.exp(brentq(excess, math.log(low), math.log(high), xtol=1e-14, maxiter=500))
