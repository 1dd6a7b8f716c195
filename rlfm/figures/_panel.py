"""One picture of an explorer, redrawn quickly."""

import base64
import inspect
import io
from collections.abc import Callable, Collection, Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.figure import Figure
from PIL import Image

from ._style import COLORS, CYCLE, STYLE

INCHES = (3.5, 3.0)
_DPI = 150
_AXES = (0.2, 0.175, 0.755, 0.725)  # fixed, so that the axes cannot shift between frames
_STYLE = STYLE | {"figure.constrained_layout.use": False, "axes.titley": 1.0}

_BOOK_RGBA = np.rint(255 * to_rgba_array([*COLORS.values(), *CYCLE])).astype(np.uint8)
_SIXTEEN_LEVELS = (17 * np.rint(np.arange(256) / 17)).astype(np.uint8)
_RARE = 100  # pixels


class Panel:
    def __init__(self, function: Callable[..., None], sliders: Collection[str]) -> None:
        self._function = function
        parameters = list(inspect.signature(function).parameters.values())[1:]
        self.names = [p.name for p in parameters if p.name in sliders or p.default is p.empty]
        self._canvas: FigureCanvasAgg | None = None
        self._backdrop: tuple[Any, Any] = (None, None)  # how the axes look, and their pixels

    def figure(self, values: Mapping[str, float]) -> Figure:
        with mpl.rc_context(_STYLE):
            figure = Figure(INCHES, _DPI)
            self._plot(figure.add_axes(_AXES), values)
        return figure

    def frame(self, values: Mapping[str, float]) -> str:
        """The picture as a data URL."""
        with mpl.rc_context(_STYLE):
            # New axes and ticks would double the time of an update, so plain ones are kept.
            if self._canvas and _is_plain(self._canvas.figure):
                self._plot(_wiped(self._canvas.figure.axes[0]), values)
            else:
                self._canvas = FigureCanvasAgg(self.figure(values))
            if _is_plain(self._canvas.figure):
                self._draw_over_backdrop(self._canvas)
            else:
                self._canvas.draw()
        return _data_url(np.asarray(self._canvas.buffer_rgba()))

    def _plot(self, ax: Axes, values: Mapping[str, float]) -> None:
        self._function(ax, **{name: values[name] for name in self.names})

    def _draw_over_backdrop(self, canvas: FigureCanvasAgg) -> None:
        """Ticks and labels cost a third of a frame, so redraw them only if they change."""
        (ax,) = canvas.figure.axes
        ax.apply_aspect()
        parts, look = [ax.patch, ax.xaxis, ax.yaxis], _look(ax)
        shown = [part for part in parts if part.get_visible()]
        if look == self._backdrop[0]:
            canvas.restore_region(self._backdrop[1])
        else:
            for part in [canvas.figure.patch, *shown]:
                part.draw(canvas.get_renderer())
            self._backdrop = look, canvas.copy_from_bbox(canvas.figure.bbox)
        for part in shown:
            part.set_visible(False)
        try:
            ax.draw(canvas.get_renderer())
        finally:
            for part in shown:
                part.set_visible(True)


def _data_url(rgba: Any) -> str:
    # Rounding the rare colours, which smooth the edges, nearly halves a page's weight.
    pixels = rgba.view(np.uint32).ravel()
    # A plot has far fewer runs of one colour than it has pixels.
    starts = np.append(0, np.flatnonzero(pixels[1:] != pixels[:-1]) + 1)
    lengths = np.diff(starts, append=pixels.size)
    colors, runs = np.unique(pixels[starts], return_inverse=True)
    rare = (np.bincount(runs, lengths) <= _RARE) & ~np.isin(colors, _BOOK_RGBA.view(np.uint32))
    colors[rare] = _SIXTEEN_LEVELS[colors[rare].view(np.uint8)].view(np.uint32)
    image = Image.fromarray(colors[runs].repeat(lengths).view(np.uint8).reshape(rgba.shape))
    file = io.BytesIO()
    image.convert("RGB").save(file, "webp", lossless=True, method=1, quality=20)
    return "data:image/webp;base64," + base64.b64encode(file.getvalue()).decode()


def _is_plain(figure: Figure) -> bool:
    """Whether the figure holds one ordinary axes and nothing else."""
    if len(figure.get_children()) != 2 or len(figure.axes) != 1:
        return False
    (ax,) = figure.axes
    return ax.axison and not ax.child_axes


def _look(ax: Axes) -> list[Any]:
    look: list[Any] = [ax.get_position().bounds, ax.get_facecolor()]
    for axis in (ax.xaxis, ax.yaxis):
        look += [axis.get_scale(), *axis.get_view_interval(), axis.get_tick_params()]
        texts = [axis.label, *axis.get_majorticklabels(), *axis.get_minorticklabels()]
        look += [[(text.get_text(), to_rgba(text.get_color())) for text in texts]]
        look += [axis.get_majorticklocs().tolist(), list(axis.get_minorticklocs())]
    return look


def _wiped(ax: Axes) -> Axes:
    drawn = [*ax.lines, *ax.patches, *ax.collections, *ax.texts, *ax.images, *ax.artists]
    for artist in filter(None, [*drawn, *ax.tables, ax.get_legend()]):
        artist.remove()
    ax.containers.clear()
    ax.set_prop_cycle(None)
    for place in ("left", "center", "right"):
        ax.set_title("", loc=place)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_label_text("")
        if axis.get_inverted():
            axis.set_inverted(False)
    ax.relim()
    ax.set_autoscale_on(True)
    return ax
