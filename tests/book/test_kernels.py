"""The kernels that nbval gets from tests/conftest.py."""

from nbval.kernel import CURRENT_ENV_KERNEL_NAME, start_new_kernel

CELL = """
import sys
assert "rlfm" not in sys.modules
import matplotlib.pyplot as plt
plt.title(r"{}")
"""


def test_a_kernel_starts_without_rlfm_and_draws_its_figures(tmp_path):
    manager, client = start_new_kernel(kernel_name=CURRENT_ENV_KERNEL_NAME, cwd=str(tmp_path))

    def outputs(title):
        messages = []
        client.execute_interactive(CELL.format(title), output_hook=messages.append, timeout=60)
        return [message["content"] for message in messages]

    try:
        assert any("image/png" in part.get("data", {}) for part in outputs(r"$\alpha$"))
        assert any(part.get("ename") == "ValueError" for part in outputs(r"$\nonsense$"))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
