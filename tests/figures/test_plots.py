import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import LogNorm

import rlfm
from rlfm import figures

MODEL = rlfm.Model()


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def test_a_cut_is_scaled_and_shows_its_divergence(ax):
    figures.error_cut(ax, MODEL, alpha_f=4)
    (line,) = (line for line in ax.lines if line.get_label() == "test error")
    drawn = dict(line.get_xydata())
    assert drawn[0.5] == pytest.approx(1.95 / 1.1)
    assert ax.get_ylim()[1] < drawn[1] < np.inf


def test_a_map_has_alpha_p_across_and_flags_what_it_clips(ax):
    mesh = figures.phase_map(ax, [[1, 2], [0, np.inf]], ratios=[1, 4], norm=LogNorm(0.1, 10))
    assert mesh.get_array().tolist() == [[1, 2], [0.1, 10]]
    assert mesh.colorbar.extend == "both"
    assert "alpha_p" in ax.get_xlabel()


def test_a_histogram_leaves_the_atoms_weight_out(ax):
    sample = rlfm.sample_eigenvalues(MODEL, n_samples=200, n_features=800, n_params=800, rng=0)
    figures.spectrum_plot(ax, rlfm.spectrum(MODEL, alpha_f=4, alpha_p=4), sample)
    heights, edges, _ = ax.patches[0].get_data()
    assert heights @ np.diff(edges) == pytest.approx(0.25, abs=0.005)
    assert "atom 0.75" in [text.get_text() for text in ax.texts]


def test_figures_have_the_papers_panels(ax):
    for figure, letters in [
        (figures.figure1(MODEL), "abcdef"),
        (figures.figure3(MODEL), "abcdefghij"),
    ]:
        assert sorted(panel.get_title()[1] for panel in figure.axes) == list(letters)


def test_runs_from_the_wrong_place_are_refused(ax):
    run = rlfm.simulate(MODEL, n_samples=4, n_features=4, n_params=[2, 8], rng=0)
    with pytest.raises(ValueError, match="runs must be at"):
        figures.figure1(MODEL, [run, run])
    with pytest.raises(ValueError, match="run must use"):
        figures.figure4(MODEL, run, ridge=0)
