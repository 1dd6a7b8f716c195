"""Draw the model's random objects, in full or in a smaller form with the same law."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from .._checks import Array
from ..model import Model, features_of, teacher_of
from ..task import Task
from ._stacks import Source, diagonal


@dataclass(frozen=True)
class Experiment:
    """One point of a simulation, or several that differ only in ridge and time."""

    model: Model
    n_samples: int
    n_features: int
    n_params: int
    trainings: tuple[tuple[float, float], ...] = ((0.0, np.inf),)  # each a ridge and a time
    convention: str = "training_set"
    n_hidden: tuple[int, ...] = ()
    ensemble: int = 1
    task: Task | None = None  # takes the place of the model's inputs and teacher

    @property
    def ridge(self) -> float:
        ((ridge, _),) = self.trainings
        return ridge

    @property
    def has_one_isotropic_layer(self) -> bool:
        """Whether the inputs are isotropic and meet a single W, or none."""
        return self.task is None and not self.n_hidden and self.ensemble == 1

    @property
    def is_in_the_paper(self) -> bool:
        return self.has_one_isotropic_layer and all(t == np.inf for _, t in self.trainings)

    @property
    def input_scale(self) -> float:
        return (self.model.var_x / self.n_features) ** 0.5

    @property
    def weight_scale(self) -> float:
        return (self.model.var_w / self.n_params) ** 0.5

    def inputs(self, rng: Source, n_columns: int | None = None) -> Array:
        X = rng.standard_normal((self.n_samples, n_columns or self.n_features))
        X *= self.input_scale if self.task is None else np.sqrt(self.task.eigenvalues)
        return X

    def teachers(self, rng: Source, n_rows: int, count: int) -> Array:
        """One β in each column."""
        if self.task is None:
            return rng.normal(0, self.model.var_beta**0.5, (n_rows, count))
        # X and W are symmetric in the sign of each input, so the signs of β change no mean.
        return self.task.beta[:, None] * rng.choice([-1.0, 1.0], (n_rows, count))

    def weights(self, rng: Source) -> Array | None:
        if self.model.features is None:
            return None
        sizes = (self.n_features, *self.n_hidden, self.n_params)
        W = reduce(np.matmul, map(rng.standard_normal, pairwise(sizes)))
        W *= self.weight_scale / math.prod(map(math.sqrt, self.n_hidden))
        return W

    def shrunken_weights(self, rng: Source) -> "Bidiagonal":
        """W in the bases that make it bidiagonal. Linear features only."""
        if self.model.features is None:
            return Bidiagonal(np.ones(self.n_features), np.zeros(self.n_features - 1))
        size, degrees = sorted([self.n_features, self.n_params])
        return bidiagonal(rng, size, degrees, self.weight_scale)

    def features(self, X: Array, W: Array | None) -> Array:
        if W is None:
            return X
        phi = features_of(self.model)
        if phi.is_identity:
            return X @ W
        unit = self.weight_scale * self.model.var_x**0.5
        H = X @ W
        H /= unit
        return np.multiply(phi(H), unit / phi.slope, out=H)

    def true_labels(self, overlap: Array) -> Array:
        """y* from x·β."""
        f, unit = teacher_of(self.model), self.model.var_signal**0.5
        if f.is_identity or unit == 0:
            return overlap
        return unit / f.slope * (f(overlap / unit) - f.mean)

    def add_noise(self, rng: Source, labels: Array) -> Array:
        return labels + rng.normal(0, self.model.var_noise**0.5, labels.shape[-2:])


class Bidiagonal(NamedTuple):
    """A square lower bidiagonal matrix B."""

    diagonal: Array
    below: Array

    def after(self, X: Array) -> Array:
        """X B."""
        return self._combine(X, slice(None, -1), slice(1, None))

    def transposed_after(self, X: Array) -> Array:
        """X Bᵀ."""
        return self._combine(X, slice(1, None), slice(None, -1))

    def _combine(self, X: Array, target: slice, source: slice) -> Array:
        product, below = X * self.diagonal[..., None, :], self.below[..., None, :]
        # A few rows at a time, the temporary stays in the cache.
        step = 1 + 2**14 // X.shape[-1]
        for start in range(0, X.shape[-2], step):
            rows = slice(start, start + step)
            product[..., rows, target] += X[..., rows, source] * below
        return product

    def solve_gram(self, Y: Array) -> Array:
        """(B Bᵀ)⁻¹ Y."""
        return lapack.dpttrs(self.diagonal**2, self.below / self.diagonal[:-1], Y)[0]


def _chi(rng: Source, largest: int, count: int) -> Array:
    return np.sqrt(rng.chisquare(float(largest) - np.arange(count)))


def bidiagonal(rng: Source, size: int, degrees: int, scale: float) -> Bidiagonal:
    """Has the singular values of a Gaussian matrix with `size` rows and `degrees` columns."""
    return Bidiagonal(scale * _chi(rng, degrees, size), scale * _chi(rng, size - 1, size - 1))


def bartlett(rng: Source, size: int, degrees: int) -> Array:
    """An upper triangle U such that UᵀU has the law of GᵀG, for G of `degrees` × `size`."""
    above = rng.standard_normal(size * (size - 1) // 2)
    triangle = np.zeros((*above.shape[:-1], size, size))
    triangle[np.broadcast_to(~np.tri(size, dtype=bool), triangle.shape)] = above.ravel()
    diagonal(triangle)[...] = _chi(rng, degrees, size)
    return triangle


def narrowed_weights(rng: Source, n_inputs: int, widths: Iterable[Any]) -> Array:
    """A matrix W such that W Wᵀ has the law that it has for W₁⋯W_L, with variances 1/N_l.

    Only W Wᵀ affects the predictions of linear features, so a layer that widens is drawn as
    its triangular factor. W has as many columns as the narrowest size.
    """
    layers = []
    for width in map(int, widths):
        wide = width > n_inputs
        layer = (
            bartlett(rng, n_inputs, width).mT
            if wide
            else rng.standard_normal((n_inputs, width))
        )
        layers.append(layer / float(width) ** 0.5)
        n_inputs = min(n_inputs, width)
    return reduce(np.matmul, layers)
