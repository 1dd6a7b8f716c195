import base64
import io
import itertools
import re
from functools import partial

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from PIL import Image

from rlfm.figures import COLORS, Slider, explore, explorers


def visible_points(ax):
    counts = [0]
    for line in ax.lines:
        x, y = np.asarray(line.get_data(), dtype=float)
        assert not np.isnan(y).any()
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        counts.append(np.sum((left <= x) & (x <= right) & (bottom <= y) & (y <= top)))
    return max(counts)


@pytest.mark.parametrize("name", explorers.__all__)
def test_extremes_and_boundaries_draw_something_on_still_axes(name):
    explorer = getattr(explorers, name)()
    positions = [
        {s.stops[0], s.stops[-1], s.start, *{1, 40}.intersection(s.stops)}
        for s in explorer.sliders.values()
    ]
    # One renderer serves every figure, since it remembers the labels that it has typeset.
    frames, renderer = set(), None
    for values in itertools.product(*positions):
        figures = explorer.draw(**dict(zip(explorer.sliders, values, strict=True)))
        frame = []
        for figure in figures:
            renderer = renderer or FigureCanvasAgg(figure).get_renderer()
            figure.draw(renderer)
            (ax,) = figure.axes
            assert ax.get_xlabel() and ax.get_ylabel()
            frame.append((ax.get_xlim(), ax.get_ylim(), ax.get_position().bounds))
        assert visible_points(figures[-1].axes[0]) >= 5
        assert visible_points(figures[0].axes[0]) >= 2
        frames.add(tuple(frame))
    assert len(frames) == 1


def line(ax, slope):
    ax.plot([0, 1], [0, slope])
    ax.set_ylim(0, 10)


def test_a_live_slider_redraws_only_its_own_panels():
    sliders = {
        "slope": Slider("a", [1.0, 4.0], start=1, log=True),
        "n": Slider("n", [1, 5], start=1),
    }
    box = explore(line, lambda ax, n: line(ax, n), alt="Lines.", **sliders).widget()
    (first, second), slope, n = box.children[0].children, *box.children[1:]
    before = first.value, second.value
    slope.value = 2.345  # between the stops
    assert first.value != before[0]
    assert second.value == before[1]
    assert type(n.value) is int


def test_one_cell_serves_jupyter_and_the_site(monkeypatch):
    explorer = explore(line, alt='A "line".', slope=Slider("a", [1, 2, 3], start=2))
    live = explorer._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in live
    assert live["text/html"].count("data:image") == 1
    monkeypatch.setenv("RLFM_STATIC_EXPLORERS", "1")
    static = explorer._repr_mimebundle_()["text/html"]
    assert static.count("data:image") == 1 + 3
    assert 'alt="A &quot;line&quot;."' in static


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Slider("a", [2, 1], start=1), "ascending"),
        (lambda: Slider("a", [0, 1], start=1, log=True), "positive"),
        (lambda: Slider("a", [1, 2], start=3), "one of the stops"),
        (lambda: explore(line, alt="", other=Slider("a", [1, 2], start=1)), "must match"),
        (lambda: explorers.regimes().draw(alpha=1), "no slider"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize("name", explorers.__all__)
def test_a_frame_keeps_nothing_of_those_before(name):
    explorer = getattr(explorers, name)()
    row, *controls = explorer.widget().children
    fresh = [image.value for image in row.children]
    for control, slider in zip(controls, explorer.sliders.values(), strict=True):
        for value in (slider.stops[0], slider.stops[-1], slider.start):
            control.value = value
    assert [image.value for image in row.children] == fresh


@pytest.mark.parametrize(
    "change",
    [
        lambda ax, n: None,
        lambda ax, n: ax.set_ylim(0, 10 + n / 10),
        lambda ax, n: ax.set_xlabel(f"label {n}"),
        lambda ax, n: ax.set_xticks([0, n / 3], ["left", "right"]),
        lambda ax, n: ax.set_facecolor(f"0.{6 + n}"),
        lambda ax, n: ax.grid(n == 2),
        lambda ax, n: ax.set_box_aspect(1 / n),
        lambda ax, n: ax.set_axis_off(),
        lambda ax, n: ax.invert_xaxis(),
        lambda ax, n: n == 1 and ax.set_ylabel("only at first"),
        lambda ax, n: n == 1 and ax.set_title("only at first", loc="right"),
        lambda ax, n: ax.twinx().set_ylim(0, n),
        lambda ax, n: ax.figure.text(0.5, 0.5, f"note {n}"),
    ],
)
def test_a_quick_redraw_matches_matplotlibs_own(change):
    def panel(ax, n):
        line(ax, 4 * n)
        change(ax, n)

    shown, drawn = shown_and_drawn(panel)
    # A frame moves a rare colour by up to 8 levels; stale ink would move it by far more.
    assert np.abs(shown - drawn).max() <= 8


def shown_and_drawn(panel):
    """The pixels of a second frame, and those of matplotlib's own drawing of it."""
    explorer = explore(panel, alt="A line.", n=Slider("n", [1, 2], start=1))
    row, control = explorer.widget().children
    control.value = 2
    encoded = re.search(r'base64,([^"]+)', row.children[0].value)[1]
    shown = np.asarray(Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB"), int)
    canvas = FigureCanvasAgg(explorer.draw(n=2)[0])
    canvas.draw()
    return shown, np.asarray(canvas.buffer_rgba())[..., :3]


def test_a_frame_keeps_the_books_colours_and_any_shading_exactly():
    colors = [*COLORS.values(), "#332288", "#E69F00"]

    def panel(ax, n):
        ax.axhspan(-2, -1, color="#fbe9c8")
        for height, color in enumerate(colors):
            ax.plot(n, height, ".", color=color)  # too few pixels to be kept for their number

    shown, drawn = shown_and_drawn(panel)
    for color in [*colors, "#fbe9c8", "white"]:
        where = np.all(drawn == np.rint(255 * np.array(to_rgb(color))), axis=-1)
        assert where.any()
        np.testing.assert_array_equal(shown[where], drawn[where])


def test_a_panel_keeps_the_defaults_that_are_not_sliders():
    def scaled(ax, n=0, factor=1):
        line(ax, n * factor)

    explorer = explore(
        scaled, partial(scaled, factor=3), alt="", n=Slider("n", [1, 2], start=2)
    )
    assert [figure.axes[0].lines[0].get_ydata()[1] for figure in explorer.draw()] == [2, 6]
