import gc
import os
import sys
import tempfile
from pathlib import Path

import matplotlib
from hypothesis import settings

from book._ext.rlfm_kernels import fork_from_a_server

matplotlib.use("Agg")
gc.set_threshold(50_000)  # imports and figures make many objects, and little garbage

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60
)
settings.load_profile("seeded")

# Each figure of a notebook is still laid out and drawn, but nobody looks at its pixels.
KERNEL_SETTINGS = """
import gc
gc.freeze()
gc.set_threshold(50_000)
c.HistoryManager.enabled = False
c.InlineBackend.print_figure_kwargs = {"bbox_inches": None, "dpi": 40}
"""


def pytest_configure(config):
    """Make nbval's kernels quick, and keep the user's IPython profile from them."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    profile = Path(folder.name, "profile_default")
    profile.mkdir()
    (profile / "ipython_kernel_config.py").write_text(KERNEL_SETTINGS, encoding="utf-8")
    os.environ["IPYTHONDIR"] = folder.name
    if sys.platform == "linux":
        fork_from_a_server()


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk every loaded library
