"""What every student supplies, and the one identity that turns it into errors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from .. import _checks
from .._checks import Array
from ..model import Model, _student_size
from ._limits import Term


class Student(NamedTuple):
    chi: Term  # one minus the effective number of parameters per data point
    odds: Term  # γ/(1 − γ), with γ the share of the test error that is variance
    missed: Term  # squared bias of the fit averaged over data and W, over S
    spread: Term  # what a fixed W adds to that

    def errors(
        self, signal: float, nonlinear: float, noise: float, convention: str
    ) -> dict[str, Term]:
        bias2 = signal * (self.missed + self.spread) + nonlinear
        variance = (bias2 + noise) * self.odds
        test = bias2 + variance + noise
        if convention == "noise":
            bias2, variance = bias2 * (1 + self.odds), noise * self.odds
        elif convention == "training_set_and_features":
            bias2, variance = signal * self.missed + nonlinear, variance + signal * self.spread
        return {"train": self.chi**2 * test, "test": test, "bias2": bias2, "variance": variance}


def checked_point(
    model: Model, alpha_f: ArrayLike, alpha_p: ArrayLike | None, ridge: ArrayLike = 0.0
) -> tuple[Array, ...]:
    """Return the dimensionless ridge λ̄, α_f and α_p, broadcast together."""
    size = _student_size(model, "alpha_p", alpha_p, alpha_f)
    ratio_f, ratio_p, ridges = _checks.broadcast(
        alpha_f=_checks.positive("alpha_f", alpha_f),
        alpha_p=_checks.positive("alpha_p", size),
        ridge=_checks.non_negative("ridge", ridge),
    )
    with np.errstate(over="ignore"):  # an infinite λ̄ is refused further on
        return ridges / model._hessian_scale, ratio_f, ratio_p


def positive_root(
    function: Callable[..., Array], low: ArrayLike, high: ArrayLike, *args: Array
) -> Array:
    """Find each element's root between `low` and `high`, which may be many decades apart."""
    found = find_root(
        lambda log_x, *rest: function(np.exp(log_x), *rest),
        (np.log(low), np.log(high)),
        args=args,
        tolerances={"xatol": 1e-15, "fatol": 0.0},
    )
    if not np.all(found.success):
        raise RuntimeError(
            "the self-consistent equation did not converge; use less extreme ratios or ridge"
        )
    return np.exp(found.x)
