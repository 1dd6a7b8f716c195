"""Each student's self-consistent equation, continued to λ̄ = −x.

Inside a bulk the equation has a complex root. Its imaginary part is the density, and the
log-determinant, which has a closed form, gives the distribution function. The edges are the
stationary points of x along the real roots, where γ = 1.

A law is in units of σ_W²σ_X². It has `bulks`, their `masses`, and `density_and_tail`: the
density at points inside a bulk, and the share of eigenvalues above them.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy  # loads its slow optimize module at the first use
from numpy.polynomial import Polynomial

from .._checks import Array


def _real_root(function: Callable[[float], float], low: float, high: float) -> float:
    return scipy.optimize.brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500)


def _physical_root(x: Array, *parts: Polynomial) -> Any:
    """For each x, the physical root of parts[0] + x·parts[1] + x²·parts[2] + …

    It is the rightmost one in the upper half plane. Within rounding of an edge there may be
    none, and the result is real.
    """
    degree = max(part.degree() for part in parts)
    table = np.array([np.pad(part.coef, (0, degree - part.degree())) for part in parts])
    coefficients = x[:, None] ** np.arange(len(parts)) @ table
    companion = np.tile(np.eye(degree, k=-1), (x.size, 1, 1))
    # With the coefficients in the first row, LAPACK keeps tiny roots accurate beside big ones.
    companion[:, 0] = -coefficients[:, -2::-1] / coefficients[:, -1:]
    roots = np.linalg.eigvals(companion).astype(complex)
    return roots[
        np.arange(x.size), np.where(roots.imag > 0, roots.real, -np.inf).argmax(axis=1)
    ]


def _angle(z: Any) -> Array:
    """The argument of a number known to lie in the closed upper half plane."""
    return np.arctan2(np.abs(z.imag), z.real)


class ProductLaw:
    """Z is a product of Gaussian matrices whose sides, over M, are `sizes`.

    The equation is ∏(αᵢ − q) = λ̄ q ∏αᵢ. It is solved for δ = min(αᵢ) − q.
    """

    def __init__(self, sizes: list[float]) -> None:
        self.sizes, self.smallest = sizes, min(sizes)
        self.gaps = sorted(size - self.smallest for size in sizes)
        self.masses = [self.smallest / sizes[-1]]
        low = 0.0
        if self.gaps[1] > 0:
            low = self._edge(
                -self.gaps[1] * (1 - 1e-14), -1e-3 * min(self.gaps[1], self.smallest)
            )
        self.bulks = [(low, self._edge(1.25 * self.smallest, 4 * max(sizes)))]

    def _edge(self, low: float, high: float) -> float:
        delta = _real_root(
            lambda d: 1 / (self.smallest - d) + sum(1 / (gap + d) for gap in self.gaps),
            low,
            high,
        )
        factors = math.prod(gap + delta for gap in self.gaps)
        return factors / (math.prod(self.sizes) * (delta - self.smallest))

    def density_and_tail(self, x: Array) -> tuple[Array, Array]:
        delta = _physical_root(
            x,
            Polynomial.fromroots([-gap for gap in self.gaps]),
            math.prod(self.sizes) * Polynomial([self.smallest, -1]),
        )
        angles = sum((gap + self.smallest) * _angle(gap + delta) for gap in self.gaps)
        scale = np.pi * self.sizes[-1]
        return delta.imag / (scale * x), (angles - (len(self.sizes) - 1) * delta.imag) / scale


class NonlinearLaw:
    """Nonlinear features, in the notation of `_nonlinear`."""

    def __init__(self, alpha_f: float, alpha_p: float, delta: float) -> None:
        self.alpha_f, self.alpha_p, self.delta = alpha_f, alpha_p, delta
        self.r = alpha_p / alpha_f
        edges = self._edges()
        self.bulks = list(zip(edges[::2], edges[1::2], strict=True))
        total = min(1.0, 1 / alpha_p)
        # An upper bulk that stands apart holds the N_f linear directions.
        self.masses = [total] if len(edges) == 2 else [total - 1 / self.r, 1 / self.r]

    def _edges(self) -> list[float]:
        """Walk along real p = origin + v with r p² < 1; e or f vanishes at the origin."""
        r, delta, alpha_p = self.r, self.delta, self.alpha_p
        origin, reach = min(1.0, 1 / r), 1 / math.sqrt(r)

        def averages(v: float) -> tuple[float, float, float]:
            return origin + v, 1 - origin - v, max(1 - r, 0.0) - r * v

        def inverse_gamma(v: float) -> float:
            """γ is convex in k on each stretch between its poles."""
            p, e, f = averages(v)
            second_moment = f + r * e + 2 * delta + (delta / f) ** 2
            return (f + r * p * e) / (alpha_p * p**2 * second_moment)

        def edge(low: float, high: float) -> float:
            p, e, f = averages(_real_root(lambda v: inverse_gamma(v) - 1, low, high))
            return max((delta - e * f / p) * (1 / alpha_p - p * (1 + delta / f)), 0.0)

        end = reach - origin
        pole = 1e-30 * delta
        near_zero = 1e-3 * min(origin, 1 / (alpha_p * (1 + delta)))  # here γ < 1
        lowest = 0.0 if alpha_p == 1 else edge(near_zero - origin, -pole if r >= 1 else end)
        edges = [lowest, edge(-reach - origin, -near_zero - origin)]
        if r > 1 and end > pole:
            bounds = (math.log(pole), math.log(end))
            dip = scipy.optimize.minimize_scalar(
                lambda t: -inverse_gamma(math.exp(t)), bounds=bounds, method="bounded"
            )
            middle = math.exp(dip.x)
            if inverse_gamma(middle) > 1:
                edges += [edge(pole, middle), edge(middle, end)]
        return sorted(edges)

    def density_and_tail(self, x: Array) -> tuple[Array, Array]:
        alpha_f, alpha_p, delta = self.alpha_f, self.alpha_p, self.delta
        # The quartic in χ, solved for the smaller of χ and c = χ + α_p − 1.
        smallest = min(1.0, alpha_p)
        a, b, c = (Polynomial([size - smallest, 1]) for size in (1.0, alpha_f, alpha_p))
        root = _physical_root(
            x,
            delta * (a * c) ** 2,
            -alpha_p * a * c * (b + delta * alpha_f),
            -alpha_f * alpha_p**2 * Polynomial([smallest, -1]),
        )
        chi = 1 - smallest + root
        g = -chi * (alpha_p - smallest + root) / (alpha_p**2 * x)  # E[1/(t + u)]
        f = 1 / (1 + self.r * g)
        tail = np.pi - _angle(chi) - _angle(g) + (g * f).imag + _angle(f) / self.r
        tail += (_angle(chi) - root.imag) / alpha_p
        return root.imag / (np.pi * alpha_p * x), tail / np.pi
