"""Kernels that are forked from a process which has already done the slow imports.

Each notebook still gets a process and a namespace of its own. Nothing outlives the
build, so no result can be stale.
"""

import asyncio
import contextvars
import gc
import importlib
import io
import os
from importlib.metadata import EntryPoint
from multiprocessing.context import ForkProcess
from typing import Any

import nbformat
from jupyter_client.provisioning import KernelProvisionerFactory, LocalProvisioner

_SLOW_IMPORTS = [
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "joblib",
    "rlfm.figures",
    "scipy.optimize",
    "tqdm.notebook",
]


def fork_the_kernels() -> None:
    _warm_up()
    gc.freeze()  # or each child's collector would touch, and so copy, all of that
    gc.set_threshold(50_000)  # pages and figures make many objects, and little garbage
    factory = KernelProvisionerFactory.instance()
    factory.default_provisioner_name = "fork"
    factory.provisioners["fork"] = EntryPoint(
        "fork", f"{__name__}:{ForkProvisioner.__name__}", factory.GROUP_NAME
    )


def _warm_up() -> None:
    """Do once what each child would otherwise do at its first use."""
    from matplotlib.figure import Figure

    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    nbformat.v4.new_notebook()  # compiles the notebooks' schema
    figure = Figure()
    figure.add_subplot(title=r"$\alpha_f$")
    figure.savefig(io.BytesIO())  # finds the fonts


class ForkProvisioner(LocalProvisioner):
    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        # A kernel that knows its parent stops when the build is killed.
        parent = f"--IPKernelApp.parent_handle={os.getpid()}"
        options = [*cmd[cmd.index("-f") :], parent]
        kernel: Any = _Kernel(target=_serve, args=(options, kwargs["cwd"]))
        # An empty context keeps this process's event loop from the child.
        contextvars.Context().run(kernel.start)
        self.process, self.pid = kernel, kernel.pid
        return self.connection_info


def _serve(options: list[str], folder: str) -> None:
    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    os.chdir(folder)
    asyncio.set_event_loop(asyncio.new_event_loop())
    # A kernel sets MPLBACKEND to this, but matplotlib has already read that variable.
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    IPKernelApp.launch_instance(options)


class _Kernel(ForkProcess):
    """Adds the parts of `subprocess.Popen` that a provisioner uses."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self) -> int | None:
        self.join()
        return self.exitcode

    def send_signal(self, number: int) -> None:
        if self.pid and self.is_alive():
            os.kill(self.pid, number)
