"""Run small trials as one stack, since Python's overhead would be most of each.

A sampler indexes its matrices from the right. Given a generator it runs one trial, and given
`Streams` it runs one along the first axis for each generator, with the same draws.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._checks import Array

_FLOATS_PER_STACK = 500_000  # 4 MB, which stays in the cache
_SHORTEST = 4  # fewer gain about as much as their copying costs
_TALLEST = 256  # the generators take memory too


class Streams:
    """Has the methods of a generator, and stacks one draw from each of several."""

    def __init__(self, generators: Sequence[np.random.Generator]) -> None:
        self._generators = generators

    def __getattr__(self, name: str) -> Callable[..., Any]:
        draws = [getattr(rng, name) for rng in self._generators]
        return lambda *args, **options: np.array([draw(*args, **options) for draw in draws])


Source: TypeAlias = np.random.Generator | Streams


def height(floats_per_trial: float) -> int:
    """How many trials to stack."""
    fitting = int(_FLOATS_PER_STACK / floats_per_trial)
    return min(fitting, _TALLEST) if fitting >= _SHORTEST else 1


def each(function: Callable[..., Array], *stacks: Array) -> Array:
    """Apply a function of single matrices, such as LAPACK's."""
    if stacks[0].ndim == 2:
        return function(*stacks)
    return np.array(list(map(function, *stacks)))


def diagonal(matrix: Array) -> Array:
    """A view that can be written to."""
    return np.einsum("...ii->...i", matrix)


def dot(a: Array, b: Array) -> Array:
    """Tr aᵀb."""
    if a.mT.flags.c_contiguous:  # LAPACK's results are in column order, and would be copied
        a, b = a.mT, b.mT
    return np.vecdot(a.reshape(*a.shape[:-2], -1), b.reshape(*b.shape[:-2], -1))


def square(matrix: Array) -> Array:
    """The sum of the squared entries."""
    return dot(matrix, matrix)
