"""The four errors of any student, and the regimes of linear features."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from .._results import CONVENTIONS, Errors, Values, unwrap
from ..model import Model
from . import _linear, _nonlinear, _plain
from ._limits import Term, by_ridge
from ._student import checked_point

# Indexed by which sizes are smallest: 1 for M, plus 2 for N_f, plus 4 for N_p.
_REGIMES = np.array(
    [
        "",
        "interpolation",
        "minimal bias",
        "boundary N_f = M",
        "large bias",
        "boundary N_p = M",
        "boundary N_f = N_p",
        "triple point",
    ]
)


def errors(
    model: Model,
    *,
    alpha_f: ArrayLike,
    alpha_p: ArrayLike | None = None,
    ridge: ArrayLike = 0.0,
    convention: str = "training_set",
) -> Errors:
    r"""Training error, test error, squared bias and variance in the limit of large sizes.

    Each student supplies the squared bias :math:`B^2`, the susceptibility :math:`\chi` and
    the share :math:`\gamma` of the test error that is variance. Then

    .. math::

        \mathcal{E}_\text{test} = \frac{B^2 + \sigma_\varepsilon^2}{1 - \gamma}, \qquad
        \mathcal{E}_\text{train} = \chi^2 \mathcal{E}_\text{test}, \qquad
        \text{variance} = \gamma\, \mathcal{E}_\text{test}.

    Parameters
    ----------
    model : Model
    alpha_f, alpha_p : array_like
        :math:`N_f/M` and :math:`N_p/M`. Leave out `alpha_p` for plain regression.
    ridge : array_like
        :math:`\lambda`. Zero means the limit :math:`\lambda \to 0^+`, also on a boundary.
    convention : {"training_set", "noise", "training_set_and_features"}
        What the prediction is averaged over before it is compared with the truth. The
        default is the paper's. The choice moves error between ``bias2`` and ``variance``.

    Returns
    -------
    Errors
        In the broadcast shape of the arguments. A divergence is ``inf``.

    Examples
    --------
    >>> import rlfm
    >>> rlfm.errors(rlfm.Model(), alpha_f=4, alpha_p=2)
    Errors(train=0, test=1.73333, bias2=0.642857, variance=0.990476)
    >>> rlfm.errors(rlfm.Model(), alpha_f=4, alpha_p=[0.5, 1]).test
    array([1.95,  inf])
    """
    point = checked_point(model, alpha_f, alpha_p, ridge)
    _checks.one_of("convention", convention, CONVENTIONS)

    def formulas(ridge: Array | None, alpha_f: Array, alpha_p: Array) -> dict[str, Term]:
        if model.features is None:
            student = _plain.student(ridge, alpha_f)
        elif model.feature_nonlinearity == 0:
            student = _linear.student(_linear.solve(ridge, alpha_f, alpha_p), alpha_f)
        else:
            student = _nonlinear.student(ridge, alpha_f, alpha_p, model.feature_nonlinearity)
        return student.errors(
            model.var_signal, model.var_nonlinear, model.var_noise, convention
        )

    return Errors(**by_ridge(formulas, *point))


def regime(*, alpha_f: ArrayLike, alpha_p: ArrayLike) -> Values:
    """Name the regime of linear features, or the boundary, that a point lies in.

    ======================  ========================
    smallest size           name
    ======================  ========================
    :math:`N_p`             ``"large bias"``
    :math:`N_f`             ``"minimal bias"``
    :math:`M`               ``"interpolation"``
    :math:`N_p = M`         ``"boundary N_p = M"``
    :math:`N_f = M`         ``"boundary N_f = M"``
    :math:`N_f = N_p`       ``"boundary N_f = N_p"``
    all three               ``"triple point"``
    ======================  ========================

    Parameters
    ----------
    alpha_f, alpha_p : array_like
        :math:`N_f/M` and :math:`N_p/M`. They are compared exactly.

    Returns
    -------
    str or ndarray of str

    Examples
    --------
    >>> import rlfm
    >>> rlfm.regime(alpha_f=4, alpha_p=2)
    'interpolation'
    >>> rlfm.regime(alpha_f=0.5, alpha_p=0.5)
    'boundary N_f = N_p'
    """
    _, ratio_f, ratio_p = checked_point(Model(), alpha_f, alpha_p)
    smallest = np.minimum(np.minimum(ratio_f, ratio_p), 1.0)
    return unwrap(
        _REGIMES[(smallest == 1) + 2 * (smallest == ratio_f) + 4 * (smallest == ratio_p)]
    )
