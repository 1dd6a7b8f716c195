"""W and the two training inputs of linear features, rotated until little is left to draw.

W is first cut to r = min(N_f, N_p) rows. The N_f − r input directions that it hides from the
student act as extra label noise.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ._draws import Bidiagonal, Experiment, bartlett
from ._stacks import Source

_SPAN_FROM = 4  # in units of M: the r beyond which the span is the cheaper form


class System(NamedTuple):
    inputs: list[Array]
    features: Callable[[Array], Array]  # X → X W
    estimate: Callable[[Array], Array]  # rows of parameters ŵ → rows of β̂ = W ŵ


def visible(setup: Experiment) -> int:
    return min(setup.n_features, setup.n_params)


def draw(setup: Experiment, rng: Source) -> System:
    if visible(setup) > _SPAN_FROM * setup.n_samples:
        return _in_the_span(setup, rng)
    return with_weights(setup, setup.shrunken_weights(rng), rng)


def with_weights(setup: Experiment, W: Bidiagonal, rng: Source) -> System:
    m, size = setup.n_samples, visible(setup)
    # A tall X rotates to a triangle on top of empty rows, whose labels are pure noise.
    inputs = [
        setup.input_scale * bartlett(rng, size, m) if m >= size else setup.inputs(rng, size)
        for _ in range(2)
    ]
    return System(inputs, W.after, W.transposed_after)


def _in_the_span(setup: Experiment, rng: Source) -> System:
    """Keep only the 2M directions that the training inputs span, at a cost free of r."""
    m, size = setup.n_samples, visible(setup)
    inputs = np.split(setup.input_scale * bartlett(rng, 2 * m, size).mT, 2, axis=-2)
    if setup.model.features is None:
        return System(inputs, lambda X: X, lambda w: w)
    W = setup.weight_scale * bartlett(rng, 2 * m, max(setup.n_features, setup.n_params)).mT
    # W's other rows never meet the data. On average they add a multiple of ŵ₁·ŵ₂ to β̂₁·β̂₂,
    # and so do these extra columns.
    outside = setup.weight_scale * (size - 2 * m) ** 0.5
    return System(
        inputs, lambda X: X @ W, lambda w: np.concatenate([w @ W.mT, outside * w], -1)
    )


def floats_needed(setup: Experiment) -> float:
    rows = float(min(setup.n_samples, visible(setup)))
    columns = min(visible(setup), _SPAN_FROM * rows)
    return 8 * rows * columns + 6 * rows**2
