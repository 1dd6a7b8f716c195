"""One trial of the paper's procedure: two training sets, one test set, one teacher."""

import numpy as np

from .._checks import Array
from . import _ridge
from ._draws import Experiment


def trial(setup: Experiment, rng: np.random.Generator) -> Array:
    beta = rng.normal(0, setup.model.var_beta**0.5, setup.n_features)
    W, X, X_test = setup.weights(rng), setup.inputs(rng), setup.inputs(rng)
    Z, Z_test = setup.features(X, W), setup.features(X_test, W)
    truth = setup.true_labels(X_test @ beta)

    y = setup.add_noise(rng, setup.true_labels(X @ beta))
    w = _ridge.fit(Z, y, setup.ridge)
    first = Z_test @ w
    train = np.mean((y - Z @ w) ** 2)
    test = np.mean((setup.add_noise(rng, truth) - first) ** 2)

    # The second fit redraws exactly what the convention averages over.
    if setup.convention == "training_set_and_features":
        W = setup.weights(rng)
        Z_test = setup.features(X_test, W)
    if setup.convention != "noise":
        X = setup.inputs(rng)
        Z = setup.features(X, W)
    y = setup.add_noise(rng, setup.true_labels(X @ beta))
    second = Z_test @ _ridge.fit(Z, y, setup.ridge)

    bias2 = np.mean((first - truth) * (second - truth))
    return np.array([train, test, bias2, test - bias2 - setup.model.var_noise])


def floats_needed(setup: Experiment) -> float:
    m, n_f, n_p = map(float, (setup.n_samples, setup.n_features, setup.n_params))
    weights = 0 if setup.model.features is None else n_f * n_p
    return 2 * weights + 3 * m * n_f + 6 * m * n_p + 6 * min(m, n_p) ** 2
