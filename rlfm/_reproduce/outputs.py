"""Write the four figures, and their numbers as CSV."""

import csv
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from .. import figures
from ..figures._maps import GAP_RATIOS, PLANE, gaps
from ..figures._spectra import histogram
from ..figures._style import ERRORS, STYLE
from ..model import Model
from ..theory._cavity import nu_expansion
from ..theory._errors import errors
from ..theory._spectrum import spectrum
from .plan import Point
from .results import Results

Columns = dict[str, Any]


def write_outputs(folder: Path, results: Results) -> None:
    settings = results.settings
    model, side = settings.model, len(settings.sizes)
    cuts = [results.cut(0.5), results.cut(4)]
    diagonals = [results.diagonal("plain"), results.diagonal("linear")]
    eigenvalues = results.eigenvalues()
    gap_plane: Any = {"alpha_f": GAP_RATIOS[:, None], "alpha_p": GAP_RATIOS}
    tables = {
        "figure1": [_simulated(results, points) for points in cuts],
        "figure1_maps": [_error_map(model)],
        "figure2": [
            _histogram(model, *ratios, sample) for ratios, sample in eigenvalues.items()
        ],
        "figure2_maps": [PLANE | vars(nu_expansion(model, **PLANE))],
        "figure2_gap": [gap_plane | {"gap": gaps(model, GAP_RATIOS)}],
        "figure3": [_simulated(results, points) for points in diagonals],
        "figure3_maps": [_error_map(replace(model, features=f)) for f in ("relu", "linear")],
        "figure4": [_simulated(results, results.grid())],
    }
    for name, blocks in tables.items():
        _write_csv(folder / f"{name}.csv", blocks)

    grid = results.estimate(results.grid(), (side, side))
    with plt.rc_context(STYLE):
        drawn = [
            figures.figure1(model, [results.estimate(points) for points in cuts]),
            figures.figure2(model, eigenvalues),
            figures.figure3(model, [results.estimate(points) for points in diagonals]),
            figures.figure4(
                model, grid, ridge=settings.ridge, difference=8 / settings.n_samples
            ),
        ]
        for number, figure in enumerate(drawn, start=1):
            for suffix in ("pdf", "png"):
                figure.savefig(folder / f"figure{number}.{suffix}", dpi=200)
            plt.close(figure)


def _write_csv(path: Path, blocks: list[Columns]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(blocks[0])
        for block in blocks:
            columns: Iterable[Any] = np.broadcast_arrays(*block.values())
            writer.writerows(zip(*(column.ravel().tolist() for column in columns), strict=True))


def _simulated(results: Results, points: list[Point]) -> Columns:
    run, theory = results.estimate(points), results.theory(points)
    columns = {
        "student": points[0].kind,
        "alpha_f": run.alpha_f,
        "alpha_p": run.alpha_p,
        "on_transition": [int(point.on_transition) for point in points],
        "trials": run.trials,
        "direct_equivalent": results.column(points, "direct_equivalent"),
    }
    for name in ERRORS:
        for suffix, source in [("theory", theory), ("mean", run.mean), ("stderr", run.stderr)]:
            columns[f"{name}_{suffix}"] = getattr(source, name)
    return columns


def _error_map(model: Model) -> Columns:
    return {"student": model.features} | PLANE | vars(errors(model, **PLANE))


def _histogram(model: Model, alpha_f: float, alpha_p: float, sample: Any) -> Columns:
    law = spectrum(model, alpha_f=alpha_f, alpha_p=alpha_p)
    heights, edges = histogram(law, sample)
    return {
        "alpha_f": alpha_f,
        "alpha_p": alpha_p,
        "zero_fraction_theory": law.zero_fraction,
        "zero_fraction_sampled": np.mean(sample == 0),
        "bin_low": edges[:-1],
        "bin_high": edges[1:],
        "density_theory": np.diff(law.cdf(edges)) / np.diff(edges),
        "density_sampled": heights,
    }
