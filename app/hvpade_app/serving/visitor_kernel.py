"""The process behind one visitor's page: IPython, at low priority and with bounded memory."""

import logging
import os
import sys

MAX_MEMORY_BYTES = 2 * 2**30


def bound_this_process() -> None:
    """Give way to the server, and fail with MemoryError before the machine runs short."""
    if sys.platform != "win32":
        os.nice(5)
    if sys.platform == "linux":
        import resource

        soft, _ = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > MAX_MEMORY_BYTES:
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def skip_developer_tools() -> None:
    """A visitor neither debugs nor completes code, and these two are slow to import."""
    sys.modules.update(debugpy=None, jedi=None)  # type: ignore[call-overload]


def run_kernel(arguments: list[str]) -> None:
    """Become the kernel that IPython's command-line `arguments` describe."""
    from ipykernel.kernelapp import IPKernelApp
    from ipywidgets import register_comm_target

    bound_this_process()
    # The page names only the type of an unexpected error. Its traceback is for the terminal.
    logging.getLogger("hvpade").addHandler(logging.StreamHandler(sys.__stderr__))
    kernel = IPKernelApp.instance()
    kernel.initialize(
        [*arguments, "--HistoryManager.enabled=False", "--IPKernelApp.capture_fd_output=False"]
    )
    # ipywidgets does this by itself only if it is imported after the kernel has started.
    register_comm_target()
    kernel.start()


if __name__ == "__main__":
    skip_developer_tools()
    run_kernel(sys.argv[1:])
