"""`hvpade lab`: JupyterLab, in this Python, on the user's own copy of the notebooks."""

import os
import signal
from pathlib import Path

import click
from jupyter_server.base.handlers import FileFindHandler

from hvpade.solver import compiling_meanwhile

from ..text.lessons import DASHBOARD_NOTEBOOK, notebook_folder
from .address import listen
from .kernels import ENCRYPTION, ThisPython
from .system import LINK_TARGET


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks that `folder` lacks, and name those of which it has another version."""
    folder.mkdir(parents=True, exist_ok=True)
    differing = []
    for notebook in sorted(notebook_folder().glob("*.ipynb")):
        copy, content = folder / notebook.name, notebook.read_bytes()
        try:
            # Only the bytes are copied, so the copy of a read-only file is writable.
            with copy.open("xb") as file:
                file.write(content)
        except FileExistsError:
            if not copy.is_file() or copy.read_bytes() != content:
                differing.append(notebook.name)
    return differing


def run_lab(folder: Path, port: int | None, *, open_browser: bool) -> None:
    """Run JupyterLab on this machine alone, behind its usual token, until Ctrl-C."""
    from jupyterlab.labapp import LabApp

    with listen("127.0.0.1", port) as probe:
        port = probe.getsockname()[1]
    differing = copy_notebooks(folder)
    click.echo(f"Your notebooks are in {folder.resolve()}")
    if differing:
        click.echo(f"Kept your {', '.join(differing)}. Delete a notebook to get a fresh copy.")
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": port,
        "ServerApp.root_dir": folder.resolve(),
        "ServerApp.open_browser": open_browser,
        "ServerApp.allow_root": True,
        "ServerApp.answer_yes": True,
        "ServerApp.kernel_spec_manager_class": f"{ThisPython.__module__}.{ThisPython.__name__}",
        **{f"MappingKernelManager.{name}": value for name, value in ENCRYPTION.items()},
        "LabApp.default_url": f"/lab/tree/{DASHBOARD_NOTEBOOK}",
        # Each of these would ask the internet.
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
    # With no terminal JupyterLab leaves Ctrl-C as it finds it, which may be ignored. It always
    # stops its kernels on a request to terminate; until it has started, that request unwinds.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    # It serves JupyterLab's own scripts and styles. The user's files have another handler.
    FileFindHandler.allowed_symlink_directory = LINK_TARGET
    with compiling_meanwhile():
        LabApp.launch_instance([f"--{name}={value}" for name, value in options.items()])
