"""Run independent trials on any number of workers, with the same numbers on each."""

import itertools
import numbers
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._checks import Array
from ._stacks import Streams
from ._threads import one_thread

_QUIET_SECONDS = 5  # an automatic progress bar waits this long
_JOBS_PER_ROUND = 8  # for each worker, where results come only all at once


class Trial(NamedTuple):
    run: Callable[[Any], Array]  # training error, test error, squared bias and variance
    height: int = 1  # how many it takes at once, as `Streams`


def _on_one_thread(function: Callable[..., Any], *args: Any) -> Any:
    # Trials are the unit of parallelism. BLAS threads on top would fight for the same cores.
    with one_thread():
        return function(*args)


def run_jobs(
    jobs: Iterable[tuple[Any, ...]], n_jobs: int | None, ordered: bool = True
) -> Iterator[Any]:
    """Yield `function(*args)` for each job `(function, *args)`."""
    import joblib  # slow to import, and theory does not need it

    if n_jobs is not None and (not isinstance(n_jobs, numbers.Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be None or an integer other than 0; got {n_jobs!r}")
    call = joblib.delayed(_on_one_thread)
    with one_thread():
        if joblib.parallel.get_active_backend()[0].supports_return_generator:
            return_as = "generator" if ordered else "generator_unordered"
            yield from joblib.Parallel(n_jobs, return_as=return_as)(call(*job) for job in jobs)
            return
        # The multiprocessing backend cannot stream results, nor pickle a lambda by itself.
        wrap = joblib.wrap_non_picklable_objects
        calls = (call(wrap(partial(function, *args))) for function, *args in jobs)
        with joblib.Parallel(n_jobs) as parallel:
            size = _JOBS_PER_ROUND * joblib.effective_n_jobs(parallel.n_jobs)
            while round_of_calls := list(itertools.islice(calls, size)):
                yield from parallel(round_of_calls)


def progress_bar(progress: bool | None, **options: Any) -> Any:
    """A bar that shows if asked to, or else during a long wait that someone is watching."""
    from tqdm.auto import tqdm  # loads ipywidgets in a notebook

    if progress is not None:
        return tqdm(disable=not progress, **options)
    in_notebook = any(kind.__module__ == "tqdm.notebook" for kind in tqdm.__mro__)
    in_terminal = getattr(sys.stderr, "isatty", lambda: False)()
    # TQDM_DISABLE is tqdm's own switch, which its notebook bar ignores.
    shown = (in_notebook or in_terminal) and not os.environ.get("TQDM_DISABLE")
    return tqdm(delay=_QUIET_SECONDS, leave=False, disable=not shown, **options)


def run_trials(trial: Trial, entropy: Sequence[int], indices: range) -> Array:
    """Each trial has a stream of its own, so no result depends on how they are batched."""
    # NumPy would convert a list to these words again for each trial.
    words = np.array(entropy, np.uint32) if max(entropy) < 2**32 else entropy
    seeds = (np.random.SeedSequence(words, spawn_key=(index,)) for index in indices)
    generators = map(np.random.default_rng, seeds)
    if trial.height == 1:
        return np.array([trial.run(rng) for rng in generators])
    stacks = (
        list(itertools.islice(generators, trial.height)) for _ in indices[:: trial.height]
    )
    return np.concatenate([trial.run(Streams(stack)) for stack in stacks])


def checked_trials(trials: object, n_points: int, memory_limit_gb: object) -> int:
    count = int(_checks.single("trials", _checks.whole("trials", trials, least=2)))
    what = f"{count:.12g} trials at each of {n_points} points"
    _checks.fits_in_memory(n_points * (12.0 * count + 100), memory_limit_gb, what)
    return count
