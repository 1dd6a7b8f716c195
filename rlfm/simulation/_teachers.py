"""The fast trial for every other case: many teachers share each factorization.

Most of a trial's scatter comes from β and the noise, which are cheap to redraw. The teachers
share X and W, so together they count as one trial.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._checks import Array
from . import _ridge
from ._draws import Experiment

_TEACHERS = 96


def _shrinks(setup: Experiment) -> bool:
    # Two independent W cannot be made bidiagonal in one basis.
    return setup.model._features.is_identity and setup.convention != "training_set_and_features"


def _width(setup: Experiment) -> int:
    """The number of input directions that have to be drawn."""
    return min(setup.n_features, setup.n_params) if _shrinks(setup) else setup.n_features


def trial(setup: Experiment, rng: np.random.Generator) -> Array:
    width, spread = _width(setup), setup.model.var_beta**0.5
    beta = rng.normal(0, spread, (width, _TEACHERS))
    # The other directions add one Gaussian term to x·β, sized by their share of ‖β‖.
    hidden_norm = spread * np.sqrt(rng.gamma((setup.n_features - width) / 2, 2, _TEACHERS))

    def feature_map() -> Callable[[Array], Array]:
        if _shrinks(setup):
            return setup.shrunken_weights(rng).after
        return partial(setup.features, W=setup.weights(rng))

    def data_set() -> tuple[Array, Array]:
        X = setup.inputs(rng, width)
        overlap = X @ beta
        if width < setup.n_features:
            overlap += hidden_norm * setup.inputs(rng, _TEACHERS)
        return X, setup.true_labels(overlap)

    X_test, truth = data_set()
    train, misses = 0.0, []
    for first in (True, False):
        if first or setup.convention == "training_set_and_features":
            features = feature_map()
            Z_test = features(X_test)
        if first or setup.convention != "noise":
            X, clean = data_set()
            Z = features(X)
        y = setup.add_noise(rng, clean)
        w = _ridge.fit(Z, y, setup.ridge)
        train += np.mean((y - Z @ w) ** 2) / 2
        misses.append(Z_test @ w - truth)

    bias2 = np.mean(misses[0] * misses[1])
    variance = np.mean((misses[0] - misses[1]) ** 2) / 2
    return np.array([train, bias2 + variance + setup.model.var_noise, bias2, variance])


def floats_needed(setup: Experiment) -> float:
    m, n_f = float(setup.n_samples), float(_width(setup))
    n_p = n_f if _shrinks(setup) else float(setup.n_params)
    weights = 0 if _shrinks(setup) or setup.model.features is None else n_f * n_p
    matrices = 2 * weights + 3 * m * n_f + 6 * m * n_p + 6 * min(m, n_p) ** 2
    return matrices + _TEACHERS * (8 * m + n_f + 3 * n_p)
