import itertools

import numpy as np
import pytest

import rlfm
from tests.reference import assert_matches, assert_within_errors


@pytest.mark.parametrize("noise", [0, 0.3])
@pytest.mark.parametrize("ridge", [0, 1e-12, 0.2, 1e6])
def test_a_flat_spectrum_is_the_papers_model(ridge, noise):
    model = rlfm.Model(var_beta=2.25, var_x=0.6, var_noise=noise)
    for n_f, n_p in itertools.product([1, 20, 40, 100], repeat=2):
        task = rlfm.Task(np.full(n_f, 0.6 / n_f), np.full(n_f, 1.5), noise)
        expected = rlfm.errors(model, alpha_f=n_f / 40, alpha_p=n_p / 40, ridge=ridge)
        assert_matches(
            rlfm.forecast(task, n_samples=40, n_params=n_p, ridge=ridge), vars(expected)
        )


def test_zero_ridge_is_the_limit_and_idle_directions_do_not_count():
    s, beta = np.array([3, 1, 0.2, 0.01]), np.array([1, -2, 0.5, 4])
    sizes = {"n_samples": [[2], [4], [9]], "n_params": [1, 2, 4, 9]}
    tiny = rlfm.forecast(rlfm.Task(s, beta, 0), **sizes, ridge=1e-40)
    limit = {name: np.where(value > 1e10, np.inf, value) for name, value in vars(tiny).items()}
    assert_matches(rlfm.forecast(rlfm.Task([*s, 0], [*beta, 7], 0), **sizes), limit, atol=1e-9)


def test_a_power_law_against_gaussian_rows():
    rng, s = np.random.default_rng(0), 1 / np.arange(1, 151)
    X = rng.normal(size=(30000, 150)) * s**0.5
    y = X @ rng.normal(size=150) + rng.normal(size=30000)
    point = {"n_samples": 100, "n_params": [50, 100, 300], "ridge": [0.1, 1, 0]}
    run = rlfm.measure(X, y, **point, trials=400, rng=0)
    # The forecast is a large-size limit, off by a few parts in the smallest size.
    assert_within_errors(run, rlfm.forecast(rlfm.Task.from_data(X, y), **point), slack=2 / 50)


def test_a_model_is_not_a_task():
    with pytest.raises(TypeError, match=r"must be an rlfm\.Task"):
        rlfm.forecast(rlfm.Model(), n_samples=3, n_params=4)
