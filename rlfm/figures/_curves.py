"""Errors along a line: theory as curves, simulation as points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._results import Errors, Estimate
from ..model import Model
from ..theory._errors import errors
from ._style import (
    COLORS,
    CUT_RATIOS,
    ERRORS,
    MARKERS,
    NAMES,
    SCALED_ERROR,
    fraction,
    mark,
    ratio_axis,
)

_OFF_THE_TOP = 1e12


def drawable(values: ArrayLike) -> Any:
    """Matplotlib skips inf, which would hide a divergence. This sends it off the axes."""
    return np.minimum(values, _OFF_THE_TOP)


def error_curves(
    ax: Axes,
    x: ArrayLike,
    values: Errors,
    *,
    scale: float = 1.0,
    top: float = 3.0,
    quantities: Sequence[str] = ERRORS,
    **line: Any,
) -> None:
    """Draw errors against `x`, divided by `scale` and cut off at `top`.

    Further keywords go to `matplotlib.axes.Axes.plot`.
    """
    for name in quantities:
        style: Any = {"color": COLORS[name], "label": NAMES[name]} | line
        ax.plot(x, drawable(getattr(values, name) / scale), **style)
    ax.set(ylim=(-0.03 * top, top), ylabel=SCALED_ERROR)


def error_points(
    ax: Axes,
    x: ArrayLike,
    run: Estimate,
    *,
    scale: float = 1.0,
    quantities: Sequence[str] = ERRORS,
) -> None:
    """Draw a run's means against `x`, divided by `scale`, with bars of one standard error.

    On axes with a fixed top, points above it are left out, with their bars.
    """
    top = np.inf if ax.get_autoscaley_on() else ax.get_ylim()[1]
    for name in quantities:
        mean, stderr = (
            np.asarray(getattr(part, name)) / scale for part in (run.mean, run.stderr)
        )
        shown = mean <= top
        ax.errorbar(
            np.asarray(x)[shown],
            mean[shown],
            stderr[shown],
            fmt=MARKERS[name],
            color=COLORS[name],
            markerfacecolor="white",
            linewidth=1,
        )


def error_cut(
    ax: Axes,
    model: Model,
    *,
    alpha_f: float,
    ridge: float = 0.0,
    run: Estimate | None = None,
    top: float = 3.0,
    convention: str = "training_set",
) -> None:
    r"""Draw the four errors against :math:`\alpha_p`, and mark the transition on the way.

    `run` adds simulated points. The curves are cut off at `top`.
    """
    transition = 1.0 if model.feature_nonlinearity else min(alpha_f, 1.0)
    alpha_p = np.union1d(CUT_RATIOS, [transition])
    theory = errors(model, alpha_f=alpha_f, alpha_p=alpha_p, ridge=ridge, convention=convention)
    error_curves(ax, alpha_p, theory, scale=model.var_labels, top=top)
    if run is not None:
        error_points(ax, run.alpha_p, run, scale=model.var_labels)
    mark(ax, transition)
    ratio_axis(ax)
    ax.set_title(rf"$\alpha_f$ = {fraction(alpha_f)}")
