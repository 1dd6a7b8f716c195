"""Kernels that are forked from a process which has already done the slow imports.

Each notebook still gets a process and a namespace of its own. Nothing outlives the
build or the tests, so no result can be stale. Forking is safe only on Linux.
"""

import asyncio
import contextvars
import gc
import importlib
import io
import multiprocessing
import os
import threading
from importlib.metadata import EntryPoint
from typing import Any

from jupyter_client.provisioning import KernelProvisionerFactory, LocalProvisioner

_LIBRARIES = [
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "joblib",
    "matplotlib.pyplot",
    "scipy.optimize",
    "tqdm.notebook",
]


def fork_from_here() -> None:
    """For the build, whose own state does a notebook no harm."""
    _warm_up()
    gc.freeze()  # or each child's collector would touch, and so copy, all of that
    gc.set_threshold(50_000)  # pages and figures make many objects, and little garbage
    _start_kernels_by("fork")


def fork_from_a_server() -> None:
    """For the tests. The server holds only libraries; each notebook imports rlfm."""
    multiprocessing.set_forkserver_preload(_LIBRARIES)
    _start_kernels_by("forkserver")


def _start_kernels_by(method: str) -> None:
    ForkProvisioner.context = multiprocessing.get_context(method)
    factory = KernelProvisionerFactory.instance()
    factory.default_provisioner_name = "fork"
    factory.provisioners["fork"] = EntryPoint(
        "fork", f"{__name__}:{ForkProvisioner.__name__}", factory.GROUP_NAME
    )


def _warm_up() -> None:
    """Do once what each child would otherwise do at its first use."""
    import nbformat
    from matplotlib.figure import Figure

    for name in [*_LIBRARIES, "rlfm.figures"]:
        importlib.import_module(name)
    nbformat.v4.new_notebook()  # compiles the notebooks' schema
    figure = Figure()
    figure.add_subplot(title=r"$\alpha_f$")
    figure.savefig(io.BytesIO())  # finds the fonts


class ForkProvisioner(LocalProvisioner):
    context: Any

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        process = self.context.Process(
            target=_serve, args=(cmd[cmd.index("-f") :], kwargs["cwd"])
        )
        # An empty context keeps this process's event loop from the child.
        contextvars.Context().run(process.start)
        kernel: Any = _Kernel(process)
        self.process, self.pid = kernel, process.pid
        return self.connection_info


def _serve(options: list[str], folder: str) -> None:
    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    os.chdir(folder)
    asyncio.set_event_loop(asyncio.new_event_loop())
    # A kernel sets MPLBACKEND to this, but matplotlib has already read that variable.
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    IPKernelApp.launch_instance(options)


def _end_with_the_parent() -> None:
    parent: Any = multiprocessing.parent_process()
    parent.join()
    os._exit(1)


class _Kernel:
    """The parts of `subprocess.Popen` that a provisioner uses."""

    stdin = stdout = stderr = None

    def __init__(self, process: Any) -> None:
        self._process = process
        self.kill, self.terminate = process.kill, process.terminate

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self._process.is_alive():
            os.kill(self._process.pid, number)
