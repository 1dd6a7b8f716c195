"""One trial of the paper's procedure: two training sets, one test set, one teacher."""

import numpy as np

from .._checks import Array
from . import _ridge
from ._draws import Experiment
from ._stacks import Source


def trial(setup: Experiment, rng: Source) -> Array:
    def students() -> list[Array | None]:
        return [setup.weights(rng) for _ in range(setup.ensemble)]

    def features(X: Array) -> list[Array]:
        return [setup.features(X, W) for W in weights]

    beta = setup.teachers(rng, setup.n_features, 1)
    weights, X, X_test = students(), setup.inputs(rng), setup.inputs(rng)
    Z, Z_test = features(X), features(X_test)
    truth = setup.true_labels(X_test @ beta)

    y = setup.add_noise(rng, setup.true_labels(X @ beta))
    train, first = _ridge.train_and_predict(Z, y, Z_test, setup.trainings)
    residual = setup.add_noise(rng, truth) - first
    test = _ridge.mean_product(residual, residual)

    # The second fit redraws exactly what the convention averages over.
    if setup.convention == "training_set_and_features":
        weights = students()
        Z_test = features(X_test)
    if setup.convention != "noise":
        X = setup.inputs(rng)
        Z = features(X)
    y = setup.add_noise(rng, setup.true_labels(X @ beta))
    _, second = _ridge.train_and_predict(Z, y, Z_test, setup.trainings)

    bias2 = _ridge.mean_product(first - truth, second - truth)
    return np.array([train, test, bias2, test - bias2 - setup.model.var_noise]).T


def floats_needed(setup: Experiment) -> float:
    m, n_f, n_p = map(float, (setup.n_samples, setup.n_features, setup.n_params))
    weights = 0 if setup.model.features is None else n_f * n_p
    layers = 3 * float(max(setup.n_hidden, default=0)) * max(n_f, n_p, *setup.n_hidden)
    students = setup.ensemble * (2 * weights + 3 * m * n_p + 100)
    fits = 3 * m * n_p + 6 * min(m, n_p) ** 2 + 6 * m * len(setup.trainings)
    return layers + students + 3 * m * n_f + fits
