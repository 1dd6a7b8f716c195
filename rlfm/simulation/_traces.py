"""The fast trial for a linear teacher and linear features, or none.

The errors are quadratic in β, the noise and the test point, so those are averaged exactly and
only W and the two training inputs are drawn. W is drawn bidiagonal, of size r = min(N_f, N_p).
The N_f − r input directions that it hides from the student act as extra label noise.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Array
from . import _ridge
from ._draws import Bidiagonal, Experiment, bartlett


class _Fit(NamedTuple):
    X: Array
    response: Array  # the fit to labels y is β̂ = responseᵀ y
    train: float


def trial(setup: Experiment, rng: np.random.Generator) -> tuple[float, ...]:
    model = setup.model
    W, hidden = setup.shrunken_weights(rng), _hidden_signal(setup)
    noise = model.var_noise + hidden
    first, second = (_fit(setup, rng, W, noise) for _ in range(2))

    own, shared = _missed(first, second)
    from_noise = noise * (_square(first.response) + _square(second.response)) / 2
    excess = hidden + setup.input_scale**2 * (model.var_beta * own + from_noise)
    bias2 = hidden + setup.input_scale**2 * model.var_beta * shared
    return (first.train + second.train) / 2, excess + model.var_noise, bias2, excess - bias2


def _square(matrix: Array) -> float:
    return float(np.linalg.norm(matrix) ** 2)


def _hidden_signal(setup: Experiment) -> float:
    return setup.model.var_signal * max(setup.n_features - setup.n_params, 0) / setup.n_features


def _draw_and_solve(
    setup: Experiment, rng: np.random.Generator, W: Bidiagonal
) -> tuple[Array, Array, Array]:
    """Return X, the resolvent (Z Zᵀ + λ)⁻¹, and their product."""
    m, size = setup.n_samples, W.diagonal.size
    # A tall X rotates to a triangle on top of empty rows, whose labels are pure noise.
    X = setup.input_scale * bartlett(rng, size, m) if m >= size else setup.inputs(rng, size)
    resolvent = _ridge.resolvent(W.after(X), setup.ridge)
    return X, resolvent, resolvent @ X


def _fit(setup: Experiment, rng: np.random.Generator, W: Bidiagonal, noise: float) -> _Fit:
    m = setup.n_samples
    X, resolvent, solved = _draw_and_solve(setup, rng, W)
    # The training residual is λ·resolvent·y.
    from_signal = setup.model.var_beta * _square(setup.ridge * solved)
    train = (from_signal + noise * (_square(setup.ridge * resolvent) + (m - len(X)))) / m
    return _Fit(X, W.transposed_after(W.after(solved)), train)


def _missed(first: _Fit, second: _Fit) -> tuple[float, float]:
    """The mean of ‖Dᵢ‖², and Tr D₁ᵀD₂, where Dᵢ β is what fit i misses of β."""
    rows, size = first.X.shape
    if size <= 2 * rows:
        one, two = (fit.response.T @ fit.X for fit in (first, second))
        one[np.diag_indices(size)] -= 1
        two[np.diag_indices(size)] -= 1
        return (_square(one) + _square(two)) / 2, float(np.vdot(one, two))

    # Expanding the squares keeps the cost linear in r. It cannot cancel: ‖D‖² ≥ r − M.
    def overlap(a: _Fit, b: _Fit) -> float:
        return float(np.vdot(a.response @ b.response.T, a.X @ b.X.T))

    common = size - float(np.vdot(first.response, first.X) + np.vdot(second.response, second.X))
    own = common + (overlap(first, first) + overlap(second, second)) / 2
    return own, common + overlap(first, second)


def training_scatter(setup: Experiment, rng: np.random.Generator) -> float:
    """The variance of one fit's training error over β and the noise, for one X and W."""
    noise = setup.model.var_noise + _hidden_signal(setup)
    X, resolvent, solved = _draw_and_solve(setup, rng, setup.shrunken_weights(rng))
    covariance = setup.model.var_beta * (solved @ solved.T) + noise * (resolvent @ resolvent)
    square = _square(setup.ridge**2 * covariance) + noise**2 * (setup.n_samples - len(X))
    return 2 * square / setup.n_samples**2


def floats_needed(setup: Experiment) -> float:
    size = float(min(setup.n_features, setup.n_params))
    rows = min(setup.n_samples, size)
    return 8 * rows * size + 6 * rows**2 + 6 * size
