import numpy as np
import pytest

import rlfm
from tests.reference import assert_within_errors


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(0)
    X = rng.exponential(size=(30, 5)) * [1, 2, 0.5, 1, 3] + 4
    return np.c_[X, X[:, 0], np.ones(30)], np.sin(X).sum(axis=1) + X[:, 1] + 9


def by_the_book(X, y, m, n_p, ridge, trials):
    rng, samples = np.random.default_rng(1), []
    X, y = X - X.mean(axis=0), y - y.mean()
    truth = X @ np.linalg.lstsq(X, y, rcond=1e-10)[0]
    for _ in range(trials):
        Z = X @ rng.normal(0, n_p**-0.5, (X.shape[1], n_p))
        a, b, rest = np.split(rng.permutation(len(y)), [m, 2 * m])
        one, two, third = (
            Z @ np.linalg.solve(Z[i].T @ Z[i] + ridge * np.eye(n_p), Z[i].T @ y[i])
            for i in (a, b, rng.permutation(len(y))[:m])
        )
        misses, bias2 = (one - y) ** 2, np.mean((one - truth) * (third - truth))
        variance = np.mean((one - two)[rest] ** 2) / 2
        samples.append([misses[a].mean(), misses[rest].mean(), bias2, variance])
    mean, stderr = np.mean(samples, axis=0), np.std(samples, axis=0) / trials**0.5
    return rlfm.Estimate(rlfm.Errors(*mean), rlfm.Errors(*stderr), trials, 7 / m, n_p / m)


@pytest.mark.parametrize(("m", "n_p"), [(4, 3), (4, 9), (14, 6)])
def test_against_literal_fits_on_subsets(table, m, n_p):
    run = rlfm.measure(*table, n_samples=m, n_params=n_p, ridge=0.7, trials=3000, rng=0)
    assert_within_errors(run, by_the_book(*table, m, n_p, 0.7, 3000))


def test_workers_do_not_change_the_result(table):
    point = {"n_samples": [4, 10], "n_params": 8, "trials": 10, "rng": 0}
    np.testing.assert_allclose(
        rlfm.measure(*table, **point, n_jobs=2).mean.test,
        rlfm.measure(*table, **point).mean.test,
    )


def test_too_few_rows(table):
    with pytest.raises(ValueError, match="X has 30 rows; the largest n_samples is 14"):
        rlfm.measure(*table, n_samples=[3, 15], n_params=3)


def test_an_unbiased_fit_on_a_small_table_has_no_squared_bias():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(100, 3))
    run = rlfm.measure(
        X, X[:, 0] + rng.normal(size=100), n_samples=45, n_params=6, trials=1000, rng=0
    )
    assert abs(run.mean.bias2) < 4 * run.stderr.bias2 < run.mean.variance / 10
