"""Gather finished points into the arrays that the figures take."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._checks import Array
from .._results import Errors, Estimate
from ..theory._errors import errors
from .plan import Point, Settings


@dataclass(frozen=True)
class Results:
    settings: Settings
    found: dict[Point, Any]

    def grid(self) -> list[Point]:
        m, sizes = self.settings.n_samples, self.settings.sizes
        return [Point("linear", m, n_f, n_p) for n_f in sizes for n_p in sizes]

    def cut(self, alpha_f: float) -> list[Point]:
        return [p for p in self.grid() if p.n_features == alpha_f * p.n_samples]

    def diagonal(self, kind: str) -> list[Point]:
        return [Point(kind, self.settings.n_samples, n, n) for n in self.settings.sizes]

    def column(self, points: list[Point], name: str) -> Array:
        return np.array([self.found[point][name] for point in points])

    def estimate(self, points: list[Point], shape: tuple[int, ...] = (-1,)) -> Estimate:
        m, n_f, n_p = (np.reshape([point[i] for point in points], shape) for i in (1, 2, 3))
        mean, stderr = (
            Errors(*self.column(points, name).T.reshape(4, *shape))
            for name in ("mean", "stderr")
        )
        trials = self.column(points, "trials").reshape(shape)
        return Estimate(mean, stderr, trials, n_f / m, n_p / m)

    def theory(self, points: list[Point]) -> Errors:
        """At the simulated ridge, for points of one kind."""
        run, model, ridge = self.estimate(points), self.settings.model, self.settings.ridge
        if points[0].kind == "plain":
            return errors(replace(model, features=None), alpha_f=run.alpha_f, ridge=ridge)
        return errors(model, alpha_f=run.alpha_f, alpha_p=run.alpha_p, ridge=ridge)

    def eigenvalues(self) -> dict[tuple[float, float], Array]:
        """All eigenvalues at each (α_f, α_p), zeros included."""
        pooled: dict[tuple[float, float], list[Array]] = {}
        for point in sorted(p for p in self.found if p.kind == "spectrum"):
            nonzero = self.found[point]["nonzero_eigenvalues"]
            ratios = point.n_features / point.n_samples, point.n_params / point.n_samples
            pooled.setdefault(ratios, []).append(
                np.pad(nonzero, (point.n_params - len(nonzero), 0))
            )
        return {ratios: np.concatenate(parts) for ratios, parts in pooled.items()}
