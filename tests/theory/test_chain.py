"""Depth, ensembles and the six parts, against the chain as printed and against real fits."""

import itertools

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rlfm
from tests.reference import UNEQUAL, appendix, assert_matches, bracketed_root, ratios, ridges

S, BETA = np.array([3, 1, 0.2, 0.01]), np.array([1, -2, 0.5, 4])
MODEL = rlfm.Model(**UNEQUAL)


def chain(directions, m, widths, ridge, noise, ensemble=1, digits=80):
    """The errors and the six parts with no rearranging. A direction is (count, s, power)."""
    with mp.workdps(digits):
        directions = [tuple(map(mp.mpf, direction)) for direction in directions]

        def dof(k, power=1):
            return sum(count * (s / (s + k)) ** power for count, s, _ in directions)

        def excess(log_k):
            k, d = mp.exp(log_k), dof(mp.exp(log_k))
            return k * mp.fprod(max(1 - d / size, 0) for size in (m, *widths)) * m - ridge

        k = mp.exp(bracketed_root(excess, mp.mpf(-400), mp.mpf(60), steps=3 * digits))
        d, d2 = dof(k), dof(k, 2)
        theta = 1 / (1 + sum((d - d2) / (width - d) for width in widths))
        gamma = (d - theta * (d - d2)) / m
        missed = sum(p * k**2 / (s + k) ** 2 for _, s, p in directions)
        spread = (1 - theta) * sum(p * k * s / (s + k) ** 2 for _, s, p in directions)
        odds, odds2 = gamma / (1 - gamma), d2 / (m - d2)
        parts = {"bias2": missed, "x": missed * odds2, "x_noise": noise * odds2}
        if widths:
            parts["w"] = spread / ensemble
            parts["xw"] = ((missed + spread) * odds - missed * odds2) / ensemble
            parts["xw_noise"] = noise * (odds - odds2) / ensemble
        test, bias2 = sum(parts.values()) + noise, missed + spread / ensemble
        errors = {"train": (1 - d / m) ** 2 * test, "test": test, "bias2": bias2}
        errors["variance"] = test - bias2 - noise
        parts = dict.fromkeys(["w", "xw", "xw_noise"], 0) | parts
        return [{name: float(v) for name, v in each.items()} for each in (errors, parts)]


def as_limit(values):
    return {name: np.inf if value > 1e10 else value for name, value in values.items()}


@pytest.mark.parametrize("ridge", [1e-14, 0.3, 1e8])
def test_the_papers_model_is_right_to_twelve_digits_on_every_boundary(ridge):
    for f, p in [(1, 3), (3, 1), (0.5, 0.5), (1, 1), (1e-4, 1e4), (1e4, 1 + 1e-12)]:
        found = rlfm.errors(MODEL, alpha_f=f, alpha_p=p, ridge=ridge)
        assert_matches(found, appendix(f, p, ridge, **UNEQUAL), rtol=1e-12)


@settings(max_examples=40)
@given(st.lists(ratios | st.just(1.0), min_size=2, max_size=6), ridges, st.integers(1, 5))
def test_hidden_layers_at_any_ridge(sizes, ridge, ensemble):
    f, p, *hidden = sizes
    point = {"alpha_f": f, "alpha_p": p, "alpha_hidden": hidden, "ensemble": ensemble}
    direction = (f, 0.6 * 2.3 / mp.mpf(f), 1.7 * 0.6)
    errors, parts = chain([direction], 1, sizes[1:], ridge, 0.35, ensemble)
    assert_matches(rlfm.errors(MODEL, **point, ridge=ridge), errors, rtol=1e-12)
    assert_matches(rlfm.variance_parts(MODEL, **point, ridge=ridge), parts, rtol=1e-12)


@pytest.mark.parametrize(("noise", "ensemble"), [(0, 1), (0.3, 2), (0.3, np.inf)])
def test_zero_ridge_is_the_limit_for_every_tie(noise, ensemble):
    model = rlfm.Model(var_noise=noise)
    for f, hidden, p in itertools.product([0.5, 1, 2], repeat=3):
        if hidden < p:
            continue  # the order of the widths has its own test
        point = {"alpha_f": f, "alpha_p": p, "alpha_hidden": (hidden,), "ensemble": ensemble}
        errors, parts = chain([(f, 1 / f, 1)], 1, (hidden, p), 1e-64, noise, ensemble, 100)
        assert_matches(rlfm.errors(model, **point), as_limit(errors), 1e-12, atol=1e-14)
        assert_matches(rlfm.variance_parts(model, **point), as_limit(parts), 1e-12, atol=1e-14)


@pytest.mark.parametrize("ridge", [0, 1e-14, 0.3, 1e8])
def test_any_covariance(ridge):
    task = rlfm.Task(S, BETA, 0.3)
    directions = list(zip([1] * 4, S, S * BETA**2, strict=True))
    for m, *widths in [
        (2,),
        (4,),
        (9,),
        (2, 2),
        (4, 4),
        (9, 3),
        (4, 4, 4),
        (3, 9, 3),
        (9, 7, 4),
    ]:
        point = {"n_samples": m, "n_params": widths[-1] if widths else None, "ensemble": 3}
        point |= {"n_hidden": widths[:-1], "ridge": ridge}
        expected = chain(directions, m, widths, ridge or 1e-64, 0.3, 3, digits=100)
        for function, values in zip(
            (rlfm.forecast, rlfm.variance_parts), expected, strict=True
        ):
            values = values if ridge else as_limit(values)
            assert_matches(function(task, **point), values, 1e-12, atol=0 if ridge else 1e-14)


@pytest.mark.parametrize("exponent", [0.5, 2, 6])
def test_a_long_power_law_against_its_plain_sums(exponent):
    """Choosing k first gives the ridge and the errors with no equation to solve."""
    s = np.arange(1.0, 300_001) ** -exponent
    beta = np.random.default_rng(0).normal(size=s.size)
    k = s[[0, 300, 100_000, -1], None]
    d, d2 = (np.sum((s / (s + k)) ** power, axis=1) for power in (1, 2))
    m, width = np.ceil(1.1 * d), np.ceil(1.5 * d)
    theta = (width - d) / (width - d2)
    bias2 = np.sum(k * s * beta**2 / (s + k) * (1 - theta[:, None] * s / (s + k)), axis=1)
    ridge = k[:, 0] * (m - d) * (1 - d / width)
    found = rlfm.forecast(rlfm.Task(s, beta, 0), n_samples=m, n_params=width, ridge=ridge)
    np.testing.assert_allclose(found.bias2, bias2, rtol=1e-12)
    np.testing.assert_allclose(found.test, bias2 / (1 - (d - theta * (d - d2)) / m), rtol=1e-12)


def test_a_long_spectrum_keeps_its_exact_ties():
    task = rlfm.Task(np.arange(1.0, 100_001) ** -2, np.ones(100_000), 0.1)
    found = rlfm.forecast(task, n_samples=[100_000, 100_001, 200_000])
    np.testing.assert_allclose(found.test, [np.inf, 0.1 * 100_001, 0.2], rtol=1e-12)


def test_the_order_of_the_widths_does_not_matter_and_many_layers_converge():
    widths, point = (3, 0.7, 1, 2), {"alpha_f": 2, "ridge": [0, 1e-9, 0.1]}
    first, *others = (
        rlfm.errors(MODEL, **point, alpha_p=last, alpha_hidden=hidden)
        for *hidden, last in itertools.permutations(widths)
    )
    for other in others:
        assert_matches(other, vars(first), rtol=1e-13)
    deep = rlfm.errors(rlfm.Model(), alpha_f=1, alpha_p=1, alpha_hidden=(1,) * 99, ridge=1e-9)
    assert_matches(deep, chain([(1, 1, 1)], 1, (1,) * 100, 1e-9, 0.1)[0], rtol=1e-12)


@pytest.mark.parametrize(
    ("features", "point", "test"),
    [
        ("linear", {"alpha_f": 4, "alpha_hidden": (3,)}, 1.442361),
        ("linear", {"alpha_f": 4, "alpha_hidden": (3, 1.5)}, 1.584415),
        ("relu", {"alpha_f": 0.5, "ensemble": [1, 3, np.inf]}, [0.430774, 0.308023, 0.246647]),
    ],
)
def test_values_from_an_independent_program(features, point, test):
    """From Atanasov, Zavatone-Veth and Pehlevan's S_transform, to six decimals."""
    found = rlfm.errors(rlfm.Model(features=features), alpha_p=2, ridge=0.1, **point)
    assert found.test == pytest.approx(test, abs=6e-7)


def test_only_an_infinite_ensemble_removes_a_peak_and_only_that_of_w():
    found = rlfm.errors(rlfm.Model(), alpha_f=[[2], [1]], alpha_p=1, ensemble=[1000, np.inf])
    np.testing.assert_allclose(found.test, [[np.inf, 0.7], [np.inf, np.inf]])


@pytest.mark.parametrize(
    ("features", "time"), [("linear", 2), ("linear", np.inf), ("tanh", np.inf), (None, 2)]
)
def test_each_convention_is_a_sum_of_parts(features, time):
    model = rlfm.Model(**UNEQUAL, teacher="relu", features=features)
    point = {"alpha_f": [0.5, 4], "alpha_p": features and 2, "ridge": 0.1, "ensemble": 3}
    parts = rlfm.variance_parts(model, **point, time=time)
    for convention, bias2 in [
        ("training_set_and_features", parts.bias2),
        ("training_set", parts.bias2 + parts.w),
        ("noise", parts.bias2 + parts.w + parts.x + parts.xw),
    ]:
        found = rlfm.errors(model, **point, time=time, convention=convention)
        np.testing.assert_allclose(found.bias2, bias2, rtol=1e-12)
        np.testing.assert_allclose(found.test, sum(vars(parts).values()) + 0.35, rtol=1e-12)


def test_a_task_takes_a_convention():
    task = rlfm.Task(np.full(80, 1 / 80), np.ones(80), 0.1)
    found = rlfm.forecast(task, n_samples=20, n_params=[10, 20, 40], convention="noise")
    np.testing.assert_allclose(found.bias2, [1.75, np.inf, 1.5])


def redraw(rng, s, m, widths, ridge, time, relu, noise):
    """One estimate of the six parts, from two draws each of X and W, for 30 teachers.

    Two fits that share only some draws have a mean product that holds just the parts made of
    those draws. The last entry is the training error of the two students together.
    """
    beta = rng.normal(size=(s.size, 30))
    inputs = [rng.normal(size=(rows, s.size)) * s**0.5 for rows in (m, m, 200)]
    noises = rng.normal(size=(2, m, 30)) * noise**0.5
    clean, noisy, residual = {}, {}, 0
    for w in range(2):
        W = np.eye(s.size)
        for width in widths:
            W = W @ rng.normal(size=(W.shape[1], width)) / width**0.5
        *features, new = (X @ W for X in inputs)
        if relu:
            *features, new = (2 * np.maximum(Z, 0) for Z in (*features, new))
        for x, Z in enumerate(features):
            h, U = np.linalg.eigh(Z @ Z.T)
            gain = -np.expm1(-(h + ridge) * time) / (h + ridge)
            smoother = Z.T @ (U * gain) @ U.T
            clean[x, w] = new @ (smoother @ inputs[x] @ beta) - inputs[2] @ beta
            noisy[x, w] = new @ (smoother @ noises[x])
        labels = inputs[1] @ beta + noises[1]
        residual += (labels - Z @ (smoother @ labels)) / 2

    def product(fits, other_x, other_w):
        return np.mean([fits[x, w] * fits[x ^ other_x, w ^ other_w] for x, w in fits])

    bias2, same_w, same_x = product(clean, 1, 1), product(clean, 1, 0), product(clean, 0, 1)
    xw = product(clean, 0, 0) - same_w - same_x + bias2
    x_noise = product(noisy, 0, 1)
    xw_noise = product(noisy, 0, 0) - x_noise
    return bias2, same_w - bias2, same_x - bias2, xw, x_noise, xw_noise, np.mean(residual**2)


@pytest.mark.parametrize(
    ("student", "widths", "time"),
    [
        ("linear", (), np.inf),
        ("linear", (150,), np.inf),
        ("linear", (180, 80), np.inf),
        ("linear", (100,), 3),
        ("relu", (150,), np.inf),
        ("power law", (150, 120), np.inf),
        ("power law", (150,), 3),
    ],
)
def test_the_six_parts_by_redrawing_inputs_features_and_noise(student, widths, time):
    m, n_f, last, rng = 100, 160, widths[-1] if widths else None, np.random.default_rng(0)
    if student == "power law":
        s = 0.05 / np.arange(1, n_f + 1) ** 0.5
        subject, errors = rlfm.Task(s, np.ones(n_f), 0.3), rlfm.forecast
        point = {"n_samples": m, "n_params": last, "n_hidden": widths[:-1]}
    else:
        s = np.full(n_f, 1 / n_f)
        subject, errors = rlfm.Model(var_noise=0.3, features=last and student), rlfm.errors
        point = {"alpha_f": n_f / m, "alpha_p": last and last / m}
        point["alpha_hidden"] = [width / m for width in widths[:-1]]
    point |= {"ridge": 0.1, "time": time}
    expected = list(vars(rlfm.variance_parts(subject, **point)).values())
    expected = np.array([*expected, errors(subject, **point, ensemble=2).train])
    draws = [redraw(rng, s, m, widths, 0.1, time, student == "relu", 0.3) for _ in range(40)]
    mean, stderr = np.mean(draws, axis=0), np.std(draws, axis=0, ddof=1) / 40**0.5
    assert np.all(stderr <= 0.03 * expected + 1e-12)
    # The theory is a large-size limit, off by a few parts in the smallest size.
    assert np.all(np.abs(mean - expected) <= 4 * stderr + 3 / m * expected + 1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ensemble": 0}, "ensemble must be a whole number, 1 or greater; got 0"),
        ({"ensemble": 2.5}, "ensemble .* got 2.5"),
        ({"ensemble": -np.inf}, "ensemble .* got -inf"),
        ({"time": -1}, "time must be 0 or greater; got -1"),
        ({"time": np.nan}, "time .* got nan"),
        ({"alpha_hidden": (2, 0)}, r"alpha_hidden\[1\] .* got 0"),
        ({"alpha_hidden": np.array([2, 3])}, r"pass \(widths,\)"),
        ({"alpha_hidden": (2,), "time": 1}, "time with alpha_hidden.* simulate"),
        (
            {"model": rlfm.Model(features="relu"), "time": 1},
            "time with features='relu'.* simul",
        ),
        ({"model": rlfm.Model(features="relu"), "alpha_hidden": (2,)}, "alpha_hidden needs"),
        (
            {"model": rlfm.Model(features=None), "alpha_p": None, "alpha_hidden": 2},
            "last layer",
        ),
    ],
)
@pytest.mark.parametrize("function", [rlfm.errors, rlfm.variance_parts])
def test_what_makes_no_sense_or_has_no_formula_is_refused_by_name(function, change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(**{"model": MODEL, "alpha_f": 2, "alpha_p": 3} | change)


@pytest.mark.parametrize("function", [rlfm.variance_parts, rlfm.optimal_ridge])
def test_a_model_takes_ratios_and_a_task_takes_sizes(function):
    task = rlfm.Task(S, BETA, 0.3)
    for subject, arguments, message in [
        (MODEL, {"n_samples": 3}, "leave out n_samples: a Model takes alpha_f"),
        (task, {"n_samples": 3, "alpha_hidden": (2,)}, "leave out alpha_hidden: a Task takes"),
        (MODEL, {"alpha_p": 3}, "alpha_f is required"),
        (task, {}, "n_samples is required"),
        ("linear", {"alpha_f": 3}, r"rlfm\.Model or an rlfm\.Task"),
    ]:
        with pytest.raises(TypeError, match=message):
            function(subject, **arguments)


def test_the_new_arguments_broadcast_and_become_columns():
    task = rlfm.Task(S, BETA, 0.3)
    grid = rlfm.forecast(task, n_samples=3, n_params=5, ensemble=[[1], [2]], time=[1, np.inf])
    one = rlfm.forecast(task, n_samples=3, n_params=5, ensemble=2, time=1)
    assert one.test == pytest.approx(grid.test[1, 0], rel=1e-12)
    assert grid.to_dict()["ensemble"] == [1, 1, 2, 2]
    parts = rlfm.variance_parts(task, n_samples=3, n_params=5, n_hidden=([2, 9], 4))
    assert parts.to_dict()["n_hidden_1"] == [2, 9]
    assert rlfm.forecast(task, n_samples=[], time=1).test.shape == (0,)
    assert rlfm.optimal_ridge(task, n_samples=[]).shape == (0,)
