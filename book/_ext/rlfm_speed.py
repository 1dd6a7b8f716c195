"""The Sphinx extension for quick builds: every core at work, and no needless run."""

import os
import sys
from pathlib import Path
from typing import Any

import sphinx.builders
from sphinx.application import Sphinx
from sphinx.util.parallel import make_chunks

_CODE = [
    "rlfm/**/*.py",
    "rlfm/figures/explorer.*",
    "book/_ext/*.py",
    "requirements.txt",
]

# These carry nothing from one page to the next while reading, but do not declare it.
_PARALLEL_SAFE = {
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
}
_SLOW = {"checking", "nonlinear", "own_data", "regimes", "small_samples"}
_FEW_PAGES = 5  # Sphinx reads this many in one process, whatever it is told
_MOST_PROCESSES = 8


def read_in_parallel(app: Sphinx, env: Any, docnames: list[str]) -> None:
    """Jupyter Book has no option for this. It forks, which is safe only on Linux."""
    if sys.platform != "linux" or len(docnames) <= _FEW_PAGES:
        return
    from rlfm_kernels import fork_from_here

    # The spare process fills the time that the others spend waiting for their kernels.
    app.parallel = min(len(os.sched_getaffinity(0)) + 1, _MOST_PROCESSES)
    for name in _PARALLEL_SAFE & app.extensions.keys():
        app.extensions[name].parallel_read_safe = True
    # Sphinx deals pages to its processes in tens, which leaves some idle at the end.
    vars(sphinx.builders)["make_chunks"] = lambda pages, _: [[page] for page in pages]
    # It deals from the end of the list, and the slow pages should start first.
    paths = {name: Path(env.doc2path(name)) for name in docnames}
    docnames.sort(
        key=lambda name: (paths[name].suffix == ".ipynb", paths[name].stem in _SLOW)
    )
    os.environ["OMP_NUM_THREADS"] = "1"  # or the kernels' BLAS threads would fight
    fork_from_here()


def write_in_batches(app: Sphinx, env: Any) -> None:
    """A page is written so quickly that a process for each would cost more."""
    vars(sphinx.builders)["make_chunks"] = make_chunks


def depend_on_the_code(app: Sphinx, tree: Any) -> None:
    """Have `make draft` read a page again if its run failed or any code has changed."""
    env, root = app.env, Path(app.srcdir)
    for pattern in _CODE:
        for path in root.glob(pattern):
            env.note_dependency(str(path))
    run = getattr(env, "nb_metadata", {}).get(env.docname, {}).get("exec_data")
    if run and not run["succeeded"]:
        env.note_reread()


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("env-before-read-docs", read_in_parallel)
    app.connect("env-updated", write_in_batches)
    app.connect("doctree-read", depend_on_the_code)
    return {"parallel_read_safe": True}
