import gc
import os
import tempfile
from pathlib import Path

import matplotlib
from hypothesis import settings

matplotlib.use("Agg")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60
)
settings.load_profile("seeded")

# Each figure of a notebook is still laid out and drawn, but nobody looks at its pixels.
KERNEL_SETTINGS = """
import gc
gc.set_threshold(50_000)
c.HistoryManager.enabled = False
c.InlineBackend.print_figure_kwargs = {"bbox_inches": None, "dpi": 40}
"""


def pytest_configure(config):
    """Give the kernels an IPython profile of their own, free of the user's startup files."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    profile = Path(folder.name, "profile_default")
    profile.mkdir()
    (profile / "ipython_kernel_config.py").write_text(KERNEL_SETTINGS, encoding="utf-8")
    os.environ["IPYTHONDIR"] = folder.name


def pytest_collection_finish():
    # Figures make many objects, and each full collection would walk every loaded library.
    gc.freeze()
    gc.set_threshold(50_000)
