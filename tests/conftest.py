import gc

import matplotlib
from hypothesis import settings

matplotlib.use("Agg")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # Figures make many objects, and each full collection would walk every loaded library.
    gc.freeze()
    gc.set_threshold(50_000)
