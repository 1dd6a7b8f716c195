"""One picture of an explorer, redrawn quickly."""

import base64
import inspect
import io
from collections.abc import Callable, Mapping

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ._style import STYLE

INCHES = (3.5, 3.0)
_DPI = 150
_AXES = (0.2, 0.175, 0.755, 0.725)  # fixed, so that the axes cannot shift between frames
_STYLE = STYLE | {"figure.constrained_layout.use": False, "axes.titley": 1.0}


class Panel:
    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        self.names = list(inspect.signature(function).parameters)[1:]
        self._canvas: FigureCanvasAgg | None = None

    def figure(self, values: Mapping[str, float], reuse: Figure | None = None) -> Figure:
        with mpl.rc_context(_STYLE):
            figure = reuse or Figure(INCHES, _DPI)
            ax = _wiped(figure.axes[0]) if reuse else figure.add_axes(_AXES)
            self._function(ax, **{name: values[name] for name in self.names})
        return figure

    def frame(self, values: Mapping[str, float]) -> str:
        """The picture as a data URL."""
        # New axes and ticks would double the time of an update, so plain ones are kept.
        last = self._canvas.figure if self._canvas else None
        if self._canvas and last and len(last.axes) == 1 and not last.axes[0].child_axes:
            self.figure(values, reuse=last)
        else:
            self._canvas = FigureCanvasAgg(self.figure(values))
        with mpl.rc_context(_STYLE):
            self._canvas.draw()
        picture = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        # A palette halves a page's weight, and line plots have few colours to lose.
        picture = picture.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        buffer = io.BytesIO()
        picture.save(buffer, "webp", lossless=True, method=1, quality=20)
        return "data:image/webp;base64," + base64.b64encode(buffer.getvalue()).decode()


def _wiped(ax: Axes) -> Axes:
    drawn = [*ax.lines, *ax.patches, *ax.collections, *ax.texts, *ax.images, *ax.artists]
    for artist in filter(None, [*drawn, ax.get_legend()]):
        artist.remove()
    ax.containers.clear()
    ax.set_prop_cycle(None)
    ax.set_title("")
    ax.relim()
    ax.set_autoscale_on(True)
    return ax
