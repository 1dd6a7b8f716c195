"""Exact limits of formulas that add, multiply and divide non-negative terms.

On a phase boundary the ridgeless formulas read 0/0. Keeping only each term's leading power
of a small quantity takes the limit with the same code that serves a positive ridge.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import Array

# An array or a Leading: the formulas are written once for both.
Term = Any

_EXACT_ZERO = 1e6  # an order that no division in a formula can bring back to 0


class Leading:
    """coefficient · ε**order as ε → 0⁺. There is no subtraction, so nothing cancels."""

    __array_ufunc__ = None  # makes `array * Leading` defer to this class

    def __init__(self, coefficient: Any, order: Any) -> None:
        self.coefficient, self.order = coefficient, order

    @classmethod
    def of(cls, term: Term) -> "Leading":
        if isinstance(term, Leading):
            return term
        return cls(term, np.where(term == 0, _EXACT_ZERO, 0.0))

    def __add__(self, term: Term) -> "Leading":
        other = self.of(term)
        order = np.minimum(self.order, other.order)
        mine = np.where(self.order == order, self.coefficient, 0.0)
        return Leading(mine + np.where(other.order == order, other.coefficient, 0.0), order)

    def __mul__(self, term: Term) -> "Leading":
        other = self.of(term)
        return Leading(self.coefficient * other.coefficient, self.order + other.order)

    def __pow__(self, power: int) -> "Leading":
        return Leading(self.coefficient**power, self.order * power)

    def __truediv__(self, term: Term) -> "Leading":
        return self * self.of(term) ** -1

    def __rtruediv__(self, term: Term) -> "Leading":
        return self**-1 * term

    __radd__ = __add__
    __rmul__ = __mul__


EPSILON = Leading(1.0, 1.0)


def limit(term: Term) -> Array:
    """The value of a term at ε = 0: zero, finite or infinite."""
    if not isinstance(term, Leading):
        return term
    return np.where(term.order == 0, term.coefficient, np.where(term.order > 0, 0.0, np.inf))


def by_ridge(
    formulas: Callable[..., dict[str, Term]], ridge: Array, *ratios: Array
) -> dict[str, Array]:
    """Evaluate `formulas(ridge, *ratios)`, passing None where the ridge is zero."""
    results: dict[str, Array] = {}
    for ridgeless in (True, False):
        chosen = (ridge == 0) == ridgeless
        if ridge.size and not chosen.any():
            continue
        # Overflow at absurd arguments ends as nan, which the result records refuse.
        with np.errstate(all="ignore"):
            terms = formulas(None if ridgeless else ridge[chosen], *(r[chosen] for r in ratios))
        for name, term in terms.items():
            results.setdefault(name, np.empty(ridge.shape))[chosen] = limit(term)
    return results
