"""Simulate the paper's model at finite size."""

from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .. import _checks
from .._results import CONVENTIONS, Estimate
from ..model import Model, _checked_sizes
from . import _direct, _parallel, _teachers, _traces
from ._draws import Experiment


def simulate(
    model: Model,
    *,
    n_samples: ArrayLike,
    n_features: ArrayLike,
    n_params: ArrayLike | None = None,
    ridge: ArrayLike = 0.0,
    trials: int = 16,
    rng: Any = None,
    method: str = "fast",
    convention: str = "training_set",
    n_jobs: int | None = None,
    progress: bool | None = None,
    memory_limit_gb: float = _checks.MEMORY_LIMIT_GB,
) -> Estimate:
    r"""Estimate the four errors at finite size, with standard errors.

    Each trial fits two independent training sets. Their predictions give the squared bias:

    .. math::

        B^2 = \left\langle (\hat y_1 - y^*)(\hat y_2 - y^*) \right\rangle.

    Parameters
    ----------
    model : Model
    n_samples, n_features, n_params : array_like of int
        :math:`M`, :math:`N_f` and :math:`N_p`. Leave out `n_params` for plain regression.
    ridge : array_like
        :math:`\lambda`. Zero gives the minimum-norm solution.
    trials : int
        Independent trials at each point, at least 2.
    rng : None, int, SeedSequence or Generator
        The same seed and arguments give the same result for any `n_jobs`.
    method : {"fast", "direct"}
        Both estimate the same means, without approximation. ``"direct"`` is the paper's
        procedure. ``"fast"`` has far less scatter per trial.
    convention : {"training_set", "noise", "training_set_and_features"}
        What is redrawn for the second fit. See `errors`.
    n_jobs : int, optional
        Workers for joblib, each with one BLAS thread; -1 uses every core. The default is
        one, or what an enclosing ``joblib.parallel_config`` says.
    progress : bool, optional
        Show a progress bar. By default one appears after five seconds.
    memory_limit_gb : float
        Sizes for which one worker would need more than this are refused at once.

    Returns
    -------
    Estimate
        In the broadcast shape of the sizes and the ridge. Points are independent.

    Notes
    -----
    Without a ridge, and within a few rows of the interpolation boundary, the test error has
    no finite mean or variance (see `finite_size_errors`). The average is then dominated by
    rare trials, and its standard error is too small.

    Examples
    --------
    >>> import rlfm
    >>> run = rlfm.simulate(rlfm.Model(), n_samples=64, n_features=256, n_params=32, rng=0)
    >>> exact = 0.975 * 63 / 31
    >>> abs(run.mean.test - exact) < 4 * run.stderr.test < 0.05
    True
    """
    m, n_f, n_p, ridges = _checked_sizes(model, n_samples, n_features, n_params, ridge)
    _checks.one_of("method", method, ("fast", "direct"))
    _checks.one_of("convention", convention, CONVENTIONS)
    trials = _parallel.checked_trials(trials, m.size, memory_limit_gb)
    sampler = _direct if method == "direct" else fast_sampler(model, convention)
    points: list[_parallel.Trial] = []
    for a, b, c, strength in zip(m.flat, n_f.flat, n_p.flat, ridges.flat, strict=True):
        setup = Experiment(model, int(a), int(b), int(c), float(strength), convention)
        sizes = f"a trial with n_samples={a:.12g}, n_features={b:.12g} and n_params={c:.12g}"
        _checks.fits_in_memory(sampler.floats_needed(setup), memory_limit_gb, sizes)
        points.append(partial(sampler.trial, setup))
    return _parallel.estimate(
        points, n_f / m, n_p / m, trials=trials, rng=rng, n_jobs=n_jobs, progress=progress
    )


def fast_sampler(model: Model, convention: str) -> Any:
    quadratic = model._teacher.is_identity and model._features.is_identity
    return _traces if quadratic and convention == "training_set" else _teachers
