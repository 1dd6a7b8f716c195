import dataclasses
import math
import pickle

import numpy as np
import pytest
from scipy.stats import norm

import rlfm
from tests.reference import RELU


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        ("linear", 0),
        ("relu", RELU),
        ("sign", np.pi / 2 - 1),
        ("erf", 1.5 * np.arcsin(2 / 3) - 1),
        ("tanh", 0.0747257645),
        (math.tanh, 0.0747257645),
        (lambda h: max(h, 0), RELU),
        (lambda h: h**3, 2 / 3),
        (np.exp, np.e - 2),
        (lambda h: 5 - 2 * h, 0),
        (lambda h: 1e-12 * np.maximum(h, 0), RELU),
    ],
)
def test_nonlinearity_has_its_closed_form(function, expected):
    model = rlfm.Model(teacher=function, features=function, var_beta=2, var_x=3)
    assert model.feature_nonlinearity == pytest.approx(expected, rel=1e-9, abs=0)
    assert model.var_labels == pytest.approx(6 * (1 + expected) + 0.1, rel=1e-9)


@pytest.mark.parametrize("at", [1e-4, 0.3, -1.0001, 2.5])
def test_a_jump_is_found_wherever_it_is(at):
    expected = norm.cdf(at) * norm.sf(at) / norm.pdf(at) ** 2 - 1
    assert rlfm.Model(teacher=lambda h: h > at).var_nonlinear == pytest.approx(expected, 1e-10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"var_noise": -1}, "var_noise must be .* 0 or greater; got -1"),
        ({"var_x": 0}, "var_x must be .* greater than 0"),
        ({"var_w": np.nan}, "var_w .* got nan"),
        ({"var_beta": "1"}, "var_beta .* got '1'"),
        ({"var_beta": [1, 2]}, "var_beta must be one number"),
        ({"features": "gelu"}, "'linear', 'relu', 'tanh', 'erf', 'sign' .* got 'gelu'"),
        ({"teacher": None}, "teacher must be one of"),
        ({"teacher": np.abs}, "teacher has ⟨f'⟩ = 0"),
        ({"teacher": lambda h: h**3 - 3 * h}, "⟨f'⟩ = 0"),
        ({"features": lambda h: 0.0}, "features has ⟨f'⟩ = 0"),
        ({"teacher": np.log}, "teacher must be finite"),
        ({"teacher": lambda h: h * np.exp(h**2 / 4)}, "grows too fast"),
        ({"teacher": lambda h: "a"}, "one real number"),
    ],
)
def test_bad_models_are_refused(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rlfm.Model(**arguments)


def test_models_are_frozen_values():
    model = rlfm.Model(features="relu")
    assert {model: 1}[rlfm.Model(features="relu")] == 1
    assert dataclasses.replace(model, features="linear").feature_nonlinearity == 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.var_x = 2


def test_a_model_pickles_as_its_public_fields():
    model = rlfm.Model(teacher="relu", features=math.tanh)
    stored = pickle.dumps(model)
    assert b"_activations" not in stored
    assert pickle.loads(stored).feature_nonlinearity == model.feature_nonlinearity
