"""Average independent trials, each of which may serve several points."""

from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array
from .._results import Errors, Estimate
from ._parallel import Trial, progress_bar, run_jobs, run_trials

_BATCHES = 256  # enough to balance the workers and to move the bar


def estimate(
    runs: list[Trial],
    alpha_f: Array,
    alpha_p: Array,
    *,
    places: list[list[int]] | None = None,
    trials: int,
    rng: Any,
    n_jobs: int | None,
    progress: bool | None,
) -> Estimate:
    """Average `trials` trials of each run. The ratios give the result its shape.

    Run i returns the four errors for each flat index in ``places[i]``, by default i alone.
    """
    entropy = _checks.generator(rng).integers(2**32, size=4).tolist()
    steps = [max(run.height, len(runs) * trials // _BATCHES) for run in runs]
    places = places or [[i] for i in range(len(runs))]
    batches = [
        (run, indices, range(start, min(start + step, trials)))
        for run, indices, step in zip(runs, places, steps, strict=True)
        for start in range(0, trials, step)
    ]
    jobs = ((run_trials, run, [*entropy, indices[0]], span) for run, indices, span in batches)
    samples = np.empty((alpha_f.size, trials, 4))
    with progress_bar(progress, total=len(runs) * trials, unit="trial") as bar:
        for rows, (_, indices, span) in zip(run_jobs(jobs, n_jobs), batches, strict=True):
            samples[np.ix_(indices, span)] = rows.reshape(len(span), -1, 4).swapaxes(0, 1)
            bar.update(len(span))
    samples = samples.reshape(*alpha_f.shape, trials, 4)
    mean = np.moveaxis(samples.mean(axis=-2), -1, 0)
    stderr = np.moveaxis(samples.std(axis=-2, ddof=1), -1, 0) / np.sqrt(trials)
    return Estimate(Errors(*mean), Errors(*stderr), trials, alpha_f, alpha_p)
