import joblib
import numpy as np
import pytest
from threadpoolctl import threadpool_info
from tqdm import notebook

import rlfm
from rlfm.simulation import _parallel

# A lambda does not survive the standard pickle, so it is the harder case for workers.
MODEL = rlfm.Model(features=lambda h: np.tanh(h))
RUN = {"n_samples": 16, "n_features": [8, 24], "n_params": 20, "trials": 9, "rng": 5}


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def assert_same_as_serial(run):
    serial = rlfm.simulate(MODEL, **RUN, n_jobs=1)
    for found, expected in [(run.mean, serial.mean), (run.stderr, serial.stderr)]:
        np.testing.assert_allclose([*vars(found).values()], [*vars(expected).values()], 1e-10)


@pytest.mark.parametrize("n_jobs", [2, 3, -1])
def test_any_number_of_workers_gives_the_same_numbers(n_jobs):
    assert_same_as_serial(rlfm.simulate(MODEL, **RUN, n_jobs=n_jobs))


def test_the_same_call_runs_on_a_dask_cluster():
    from distributed import Client, LocalCluster

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        with joblib.parallel_config(backend="dask"):
            run = rlfm.simulate(MODEL, **RUN)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) > 0
    assert_same_as_serial(run)


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_workers_use_one_blas_thread_and_the_caller_keeps_its_own(backend):
    before = blas_threads()

    def report():
        return {p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas"}

    options = {"inner_max_num_threads": 2} if backend == "loky" else {}
    with joblib.parallel_config(backend=backend, **options):
        assert list(_parallel.run_jobs([(report,)] * 4, n_jobs=2)) == [{1}] * 4
    assert blas_threads() == before


def test_progress_bar(capsys, monkeypatch):
    rlfm.simulate(MODEL, **RUN, progress=True)
    assert "18/18" in capsys.readouterr().err
    for wait, progress, shown in [(0, None, True), (1e6, None, False), (0, False, False)]:
        monkeypatch.setattr(_parallel, "_QUIET_SECONDS", wait)
        rlfm.simulate(MODEL, **RUN, progress=progress)
        assert ("/18" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(("switch", "n_shown"), [("", 1), ("1", 0)])
def test_tqdms_switch_silences_the_notebook_bar(monkeypatch, switch, n_shown):
    shown = []
    monkeypatch.setattr("tqdm.auto.tqdm", notebook.tqdm)
    monkeypatch.setattr(notebook, "_display", shown.append)
    monkeypatch.setattr(_parallel, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("TQDM_DISABLE", switch)
    rlfm.simulate(MODEL, **RUN)
    assert len(shown) == n_shown
