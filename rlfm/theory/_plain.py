"""Plain linear regression, the limit α_p → ∞ of linear features: a·b = α_f λ̄ q."""

import numpy as np

from .._checks import Array
from ._limits import EPSILON, Term
from ._student import Student


def _solve(ridge: Array | None, alpha_f: Array) -> tuple[Term, Term, Term]:
    """Return q, a = 1 − q and b = α_f − q."""
    q = smallest = np.minimum(alpha_f, 1.0)
    delta: Term = EPSILON
    if ridge is not None:
        target = alpha_f * ridge
        linear = np.abs(1 - alpha_f) + target
        delta = 2 * target * smallest
        delta /= linear + np.hypot(linear, 2 * np.sqrt(target * smallest))
        q = delta / target * (np.abs(1 - alpha_f) + delta)
    return q, 1 - smallest + delta, alpha_f - smallest + delta


def student(ridge: Array | None, alpha_f: Array) -> Student:
    q, a, b = _solve(ridge, alpha_f)
    return Student(a, odds=q**2 / (a * b + q * (a + b)), missed=(b / alpha_f) ** 2, spread=0.0)


def pseudoinverse_trace(alpha_f: Array) -> Term:
    """ν₀: from λν = b/α_f, it is the limit of δ/(α_f λ̄)."""
    q, a, b = _solve(None, alpha_f)
    return EPSILON * q / (a * b)
