"""Random nonlinear features, by Gaussian equivalence.

The features' covariance has eigenvalues t + Δ, where t follows the Marchenko-Pastur law of
ratio r = α_p/α_f. Sampling turns the ridge into an effective ridge k, with k χ = α_p λ̄.
Every average over t is rational in p = E[t/(t + u)], where u = Δ + k and u p = e f, with
e = 1 − p and f = 1 − r p. Written in these, the formulas have no negative terms.
"""

import numpy as np

from .._checks import Array
from ._limits import EPSILON, Term
from ._student import Student, positive_root


class State:
    """The averages over t at one effective ridge."""

    def __init__(self, k: Array, alpha_f: Array, alpha_p: Array, delta: float) -> None:
        r, u = alpha_p / alpha_f, delta + k
        gap = (alpha_f - alpha_p) / alpha_f
        growth = u * (2 * (1 + r) + u)
        radical = np.sqrt(gap**2 + growth)
        total = 1 + r + u + radical
        shared = growth / (radical + np.abs(gap)) + u
        p = 2 / total
        e = (shared + 2 * np.maximum(-gap, 0)) / total
        f = (shared + 2 * np.maximum(gap, 0)) / total
        stiffness = f + r * p * e  # 1 − r p²; dp/du = −p²/stiffness
        self.r, self.p, self.e, self.f, self.stiffness = r, p, e, f, stiffness
        self.resolvent = p / f  # E[1/(t + u)]
        weight = alpha_p * p**2 / stiffness
        self.gamma = weight * (f + r * e + 2 * delta + (delta / f) ** 2)
        self.slack = weight * (1 + delta / f**2)  # 1 − γ = χ + k·slack
        self.spread = r * p**2 * (f**2 + delta) / stiffness
        # Two equal forms of χ; each is exact near the boundary where the other cancels.
        self.chi = np.where(
            (alpha_p <= alpha_f) | ((alpha_p <= 2) & (delta > 0)),
            1 - alpha_p + alpha_p * k * self.resolvent,
            1 - alpha_f + alpha_f * f - alpha_p * delta * self.resolvent,
        )


def _effective_ridge(
    ridge: Array | None, alpha_f: Array, alpha_p: Array, delta: float
) -> Array:
    def excess(k: Array, target: Array, alpha_f: Array, alpha_p: Array) -> Array:
        return State(k, alpha_f, alpha_p, delta).chi - target / k

    target = np.zeros_like(alpha_p) if ridge is None else alpha_p * ridge
    low = np.maximum(target, (alpha_p - 1) * delta) / 2
    high = 2 * (target + alpha_p * (1 + delta))
    k = np.zeros_like(low)
    at = low > 0  # without a ridge, k stays 0 up to α_p = 1
    k[at] = positive_root(excess, low[at], high[at], target[at], alpha_f[at], alpha_p[at])
    return k


def student(ridge: Array | None, alpha_f: Array, alpha_p: Array, delta: float) -> Student:
    k = _effective_ridge(ridge, alpha_f, alpha_p, delta)
    state = State(k, alpha_f, alpha_p, delta)
    chi: Term = np.maximum(1 - alpha_p, 0) + EPSILON if ridge is None else alpha_p * ridge / k
    odds = state.gamma / (chi + k * state.slack)
    return Student(chi, odds=odds, missed=state.f**2, spread=state.spread)


def pseudoinverse_trace(alpha_f: Array, alpha_p: Array, delta: float) -> Term:
    """ν₀, from λν = k E[1/(t + u)]."""
    k = _effective_ridge(None, alpha_f, alpha_p, delta)
    resolvent = State(k, alpha_f, alpha_p, delta).resolvent
    return np.where(alpha_p > 1, 1 / k, alpha_p * resolvent / (1 - alpha_p))
