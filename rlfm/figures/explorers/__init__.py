"""The book's explorers. Each function returns an `Explorer`, to be shown in a notebook."""

from ._experiments import cavity, refits, samplers
from ._extensions import conventions, power_law, small_samples, tuned_ridge
from ._theory import double_descent, nonlinearity, regimes, spectra, susceptibility

__all__ = [
    "cavity",
    "conventions",
    "double_descent",
    "nonlinearity",
    "power_law",
    "refits",
    "regimes",
    "samplers",
    "small_samples",
    "spectra",
    "susceptibility",
    "tuned_ridge",
]
