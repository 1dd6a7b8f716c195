"""The fast trial for every other case: many teachers share each factorization.

Most of a trial's scatter comes from β and the noise, which are cheap to redraw. The teachers
share X and W, so together they count as one trial.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._checks import Array
from ..model import features_of
from . import _ridge
from ._draws import Experiment, bartlett, narrowed_weights
from ._stacks import Source

_TEACHERS = 96


def _rotates(setup: Experiment) -> bool:
    # Two independent W cannot be cut down in one basis.
    return setup.has_one_isotropic_layer and setup.convention != "training_set_and_features"


def _shrinks(setup: Experiment) -> bool:
    return _rotates(setup) and features_of(setup.model).is_identity


def _narrows(setup: Experiment) -> bool:
    linear = setup.model.features is not None and features_of(setup.model).is_identity
    return linear and not setup.has_one_isotropic_layer


def _width(setup: Experiment) -> int:
    """The number of input directions that have to be drawn."""
    return min(setup.n_features, setup.n_params) if _rotates(setup) else setup.n_features


def trial(setup: Experiment, rng: Source) -> Array:
    width, spread = _width(setup), setup.model.var_beta**0.5
    beta = setup.teachers(rng, width, _TEACHERS)
    # The other directions add one Gaussian term to x·β, sized by their share of ‖β‖.
    hidden_norm = spread * np.sqrt(rng.gamma((setup.n_features - width) / 2, 2, (1, _TEACHERS)))

    def feature_map() -> Callable[[Array], Array]:
        if _shrinks(setup):
            return setup.shrunken_weights(rng).after
        if width < setup.n_features:
            # Turning the inputs leaves a triangle of W, and the activation sees the same XW.
            W = setup.weight_scale * bartlett(rng, width, setup.n_features)
            return partial(setup.features, W=W)
        if _narrows(setup):
            W = narrowed_weights(rng, width, (*setup.n_hidden, setup.n_params))
            return partial(setup.features, W=setup.model.var_w**0.5 * W)
        return partial(setup.features, W=setup.weights(rng))

    def data_set() -> tuple[Array, Array]:
        X = setup.inputs(rng, width)
        overlap = X @ beta
        if width < setup.n_features:
            overlap += hidden_norm * setup.inputs(rng, _TEACHERS)
        return X, setup.true_labels(overlap)

    X_test, truth = data_set()
    trains, misses = [], []
    for first in (True, False):
        if first or setup.convention == "training_set_and_features":
            students = [feature_map() for _ in range(setup.ensemble)]
            Z_test = [features(X_test) for features in students]
        if first or setup.convention != "noise":
            X, clean = data_set()
            Z = [features(X) for features in students]
        y = setup.add_noise(rng, clean)
        train, predicted = _ridge.train_and_predict(Z, y, Z_test, setup.trainings)
        trains.append(train)
        misses.append(predicted - truth)

    bias2 = _ridge.mean_product(*misses)
    apart = misses[0] - misses[1]
    variance = _ridge.mean_product(apart, apart) / 2
    test = bias2 + variance + setup.model.var_noise
    return np.array([sum(trains) / 2, test, bias2, variance]).T


def floats_needed(setup: Experiment) -> float:
    m, n_f = float(setup.n_samples), float(_width(setup))
    n_p = n_f if _shrinks(setup) else float(setup.n_params)
    weights = 0 if _shrinks(setup) or setup.model.features is None else n_f * n_p
    layers = 0.0
    if _narrows(setup):
        widths = np.minimum.accumulate([n_f, *map(float, setup.n_hidden), n_p])[1:]
        n_p, weights, layers = widths[-1], n_f * widths[-1], 3 * n_f * widths.sum()
    students = setup.ensemble * (2 * weights + 3 * m * n_p + 100)
    matrices = layers + students + 3 * m * n_f + 3 * m * n_p + 6 * min(m, n_p) ** 2
    return matrices + _TEACHERS * ((4 + 7 * len(setup.trainings)) * m + 3 * n_f + 3 * n_p)
