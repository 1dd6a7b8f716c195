"""The mean density of the eigenvalues of GᵀG, for a square Gaussian G of any size."""

from functools import lru_cache

import numpy as np
import scipy

from .._checks import Array

SHARPEST = 1e-24  # the rule resolves 1/(x + s)² down to this s


@lru_cache(maxsize=16)
def quadrature(n: int) -> tuple[Array, Array]:
    """Nodes x and weights such that weights·f(x) is the mean of Tr f(GᵀG), with G of n × n.

    This is the Laguerre orthogonal ensemble. With w = exp(−x/2)/√x and F_k = ∫₀ˣ w L_k,
    its density is

        exp(−x) Σ_{k < n−1} L_k² + w L_{n−1} (c − (n − 1) F_{n−2}/2),

    where c is (n − 1) F_{n−2}(∞)/4 for an even n, and 1/F_{n−1}(∞) for an odd one.
    """
    # The density is smooth in u = √x. A panel holds about one of its ripples.
    even = np.linspace(0, 2 * n**0.5 + 8, 2 * n + 16)[1:]
    edges = np.concatenate([[0], np.geomspace(SHARPEST**0.5 / 2, even[0], 48)[:-1], even])
    nodes, weights = scipy.special.roots_legendre(12)
    half = np.diff(edges)[:, None] / 2
    u = (edges[:-1, None] + half * (1 + nodes)).ravel()
    x = u**2

    # exp(−x/2) L_k is exp(log_size)·now, since each factor alone is out of range.
    before, now, log_size = np.zeros_like(x), np.ones_like(x), -x / 2
    squares = np.zeros_like(x)
    integral_before = np.zeros_like(x)
    integral = np.sqrt(2 * np.pi) * scipy.special.erf(u / 2**0.5)
    for k in range(n - 1):
        value = np.exp(log_size) * now
        squares += value**2
        integral_before, integral = integral, (k * integral_before + 2 * u * value) / (k + 1)
        before, now = now, ((2 * k + 1 - x) * now - k * before) / (k + 1)
        size = np.abs(before) + np.abs(now)
        before, now, log_size = before / size, now / size, log_size + np.log(size)
    c = 1 / integral[-1] if n % 2 else (n - 1) * integral_before[-1] / 4
    density = u * squares + np.exp(log_size) * now * (c - (n - 1) * integral_before / 2)
    return x, 2 * density * (half * weights).ravel()
