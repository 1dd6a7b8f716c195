"""The fast trial for a linear teacher and linear features, or none.

The errors are quadratic in β, the noise and the test point, so those are averaged exactly and
only W and the two training inputs are drawn, in the forms of `_reduced`.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from .._checks import Array
from . import _reduced, _ridge
from ._draws import Experiment
from ._stacks import Source, diagonal, dot, square

floats_needed = _reduced.floats_needed


class _Fit(NamedTuple):
    X: Array
    response: Array  # the fit to labels y is β̂ = responseᵀ y
    train: Array


def trial(setup: Experiment, rng: Source) -> Array:
    return errors(setup, _reduced.draw(setup, rng))


def errors(setup: Experiment, system: _reduced.System) -> Array:
    model, hidden = setup.model, hidden_signal(setup)
    noise = model.var_noise + hidden
    first, second = (_fit(setup, system, X, noise) for X in system.inputs)

    own, shared = _missed(first, second, _reduced.visible(setup))
    from_noise = noise * (square(first.response) + square(second.response)) / 2
    excess = hidden + setup.input_scale**2 * (model.var_beta * own + from_noise)
    bias2 = hidden + setup.input_scale**2 * model.var_beta * shared
    train = (first.train + second.train) / 2
    return np.array([train, excess + model.var_noise, bias2, excess - bias2]).T


def _times(left: Array, X: Array) -> Array:
    """left·X. Square inputs are upper triangles, which halves the work."""
    if X.ndim > 2 or X.shape[0] != X.shape[1]:
        return left @ X
    return blas.dtrmm(1.0, X.T, left.T, lower=True).T


def hidden_signal(setup: Experiment) -> float:
    return setup.model.var_signal * max(setup.n_features - setup.n_params, 0) / setup.n_features


def _fit(setup: Experiment, system: _reduced.System, X: Array, noise: float) -> _Fit:
    m, rows = setup.n_samples, X.shape[-2]
    resolvent = _ridge.resolvent(system.features(X), setup.ridge)
    solved = _times(resolvent, X)
    # The training residual is λ·resolvent·y.
    from_signal = setup.model.var_beta * square(setup.ridge * solved)
    train = (from_signal + noise * (square(setup.ridge * resolvent) + (m - rows))) / m
    return _Fit(X, system.estimate(system.features(solved)), train)


def _missed(first: _Fit, second: _Fit, size: int) -> tuple[Array, Array]:
    """The mean of ‖Dᵢ‖², and Tr D₁ᵀD₂, where Dᵢ β is what fit i misses of β."""
    rows, drawn = first.X.shape[-2:]
    if size <= 2 * rows:
        one, two = (_times(fit.response.mT, fit.X) for fit in (first, second))
        diagonal(one)[...] -= 1
        diagonal(two)[...] -= 1
        return (square(one) + square(two)) / 2, dot(one, two)

    # Expanding the squares avoids size × size matrices. It cannot cancel: ‖D‖² ≥ size − M.
    def overlap(a: _Fit, b: _Fit) -> Array:
        return dot(a.response @ b.response.mT, a.X @ b.X.mT)

    common = size - sum(dot(fit.response[..., :drawn], fit.X) for fit in (first, second))
    own = common + (overlap(first, first) + overlap(second, second)) / 2
    return own, common + overlap(first, second)


def training_scatter(setup: Experiment, rng: np.random.Generator) -> float:
    """The variance of one fit's training error over β and the noise, for one X and W."""
    noise = setup.model.var_noise + hidden_signal(setup)
    system = _reduced.draw(setup, rng)
    X = system.inputs[0]
    resolvent = _ridge.resolvent(system.features(X), setup.ridge)
    solved = _times(resolvent, X)
    covariance = setup.model.var_beta * (solved @ solved.T) + noise * (resolvent @ resolvent)
    total = square(setup.ridge**2 * covariance) + noise**2 * (setup.n_samples - len(X))
    return 2 * float(total) / setup.n_samples**2
