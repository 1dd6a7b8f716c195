"""Random linear features: the paper's cubic, in a form where nothing cancels.

With q = 1 − χ, a = 1 − q, b = α_f − q and c = α_p − q, the cubic is a·b·c = α_f α_p λ̄ q.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Array
from ._limits import EPSILON, Term
from ._student import Student


class Root(NamedTuple):
    q: Term
    a: Term
    b: Term
    c: Term

    @property
    def d(self) -> Term:
        """α_f α_p − q²."""
        return self.b * self.c + self.q * (self.b + self.c)

    @property
    def e(self) -> Term:
        """(1 − γ) d, which vanishes on every phase boundary."""
        return self.a * self.d + self.q * self.b * self.c


def solve(ridge: Array | None, alpha_f: Array, alpha_p: Array) -> Root:
    """Find the one root with 0 < q < m = min(1, α_f, α_p)."""
    smallest = np.minimum(np.minimum(alpha_f, alpha_p), 1.0)
    gaps = [1 - smallest, alpha_f - smallest, alpha_p - smallest]
    if ridge is None:
        return Root(smallest, *(gap + EPSILON for gap in gaps))
    q, delta = _newton(alpha_f * alpha_p * ridge, smallest, *gaps)
    return Root(q, *(gap + delta for gap in gaps))


def _newton(target: Array, smallest: Array, *gaps: Array) -> tuple[Array, Array]:
    """Solve log(abc/q) = log(target) in t = log(δ/q), with δ = m − q.

    The slope in t lies between 1 and 3, so the function is nearly straight, and both δ and q
    keep their relative precision. Cardano's formula and np.roots lose it at a small ridge.
    """
    odds = np.ones_like(target)  # δ/q
    for _ in range(60):
        q = smallest / (1 + odds)
        delta = q * odds
        a, b, c = (gap + delta for gap in gaps)
        slope = (delta + q * (delta / a + delta / b + delta / c)) / smallest
        step = np.log(a * b * c / q / target) / slope
        odds = odds * np.exp(-np.clip(step, -30, 30))  # a longer step could underflow
        # Convergence is quadratic, so the step just taken left an error near 1e-16.
        if np.all(np.abs(step) < 1e-8):
            q = smallest / (1 + odds)
            return q, q * odds
    raise RuntimeError("the cubic for χ did not converge; use less extreme ratios or ridge")


def student(root: Root, alpha_f: Array) -> Student:
    q, a, b, c = root
    missed = (b / alpha_f) ** 2
    return Student(
        a, odds=q**2 * (b + c) / root.e, missed=missed, spread=missed * q**2 / root.d
    )


def pseudoinverse_trace(alpha_f: Array, alpha_p: Array) -> Term:
    """ν₀: from λν = c/α_p, it is the limit of δ/(α_p λ̄)."""
    q, a, b, c = solve(None, alpha_f, alpha_p)
    return EPSILON * alpha_f * q / (a * b * c)
