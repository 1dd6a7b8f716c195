"""The ridge that minimizes the test error."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .._results import Values, unwrap
from ..model import Model
from ._nonlinear import State
from ._student import checked_point, positive_root

_K_RANGE = (1e-60, 1e60)


def optimal_ridge(
    model: Model, *, alpha_f: ArrayLike, alpha_p: ArrayLike | None = None
) -> Values:
    r"""The ridge :math:`\lambda \ge 0` with the smallest test error, for any student.

    For plain regression it does not depend on :math:`\alpha_f`:

    .. math::

        \lambda^* = (\sigma_\varepsilon^2 + \sigma_{\delta y^*}^2)/\sigma_\beta^2.

    For random features it is the root of :math:`d\mathcal{E}_\text{test}/d\lambda`, or
    exactly 0 where any ridge does harm.

    Parameters
    ----------
    model : Model
        With ``var_beta > 0``. Without a signal, more ridge is always better.
    alpha_f, alpha_p : array_like
        As in `errors`.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> import rlfm
    >>> rlfm.optimal_ridge(rlfm.Model(features=None), alpha_f=2)
    0.1
    >>> rlfm.optimal_ridge(rlfm.Model(features="relu"), alpha_f=0.5, alpha_p=100)
    0.0
    """
    _, ratio_f, ratio_p = checked_point(model, alpha_f, alpha_p)
    if model.var_beta == 0:
        raise ValueError("optimal_ridge needs var_beta > 0: without a signal it is infinite")
    noise = (model.var_noise + model.var_nonlinear) / model.var_signal
    delta = model.feature_nonlinearity

    def slope(k: Array, alpha_f: Array, alpha_p: Array) -> Array:
        """A number between −1 and 1 with the sign of d(test error)/dk."""
        s = State(k, alpha_f, alpha_p, delta)
        r, p, e, f = s.r, s.p, s.e, s.f
        bias_gained = k * (s.chi + k * s.slack)
        curvature = f**2 + r * e * (e + p * f) + 2 * delta
        curvature += (delta / f) ** 2 * (1 + r * p * s.stiffness / f)
        variance_lost = (f**2 + s.spread + noise) * alpha_f * curvature
        return (bias_gained - variance_lost) / (np.abs(bias_gained) + variance_lost)

    if model.features is None:
        return unwrap(np.full(ratio_f.shape, noise * model._hessian_scale))
    best = np.zeros(ratio_f.shape)
    with np.errstate(all="ignore"):
        # Without noise, the two sides are equal to rounding at the triple point.
        at = ~(slope(np.asarray(_K_RANGE[0]), ratio_f, ratio_p) > -1e-13)
        k = positive_root(slope, *_K_RANGE, ratio_f[at], ratio_p[at])
    # χ < 0 at the stationary point means that only a negative ridge would reach it.
    chi = State(k, ratio_f[at], ratio_p[at], delta).chi
    best[at] = np.maximum(k * chi / ratio_p[at], 0.0) * model._hessian_scale
    return unwrap(best)
