"""`hvpade dashboard` and `hvpade lab`."""

from pathlib import Path

import click

_port = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Listen on this port and no other. The default is the first free one from 8866.",
)
_no_browser = click.option("--no-browser", is_flag=True, help="Do not open a browser.")


@click.command()
@_port
@_no_browser
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    metavar="ADDRESS",
    help="Listen on this address. 0.0.0.0 lets in everyone who can reach this machine.",
)
@click.option(
    "--max-visitors",
    type=click.IntRange(1, 200),
    default=30,
    show_default=True,
    metavar="N",
    help="How many pages may be open at once. Each has a Python process of its own.",
)
@click.option("--proxy-url", metavar="URL", help="The address at which a proxy shows this server.")
def dashboard(
    port: int | None, no_browser: bool, host: str, max_visitors: int, proxy_url: str | None
) -> None:
    """Serve the dashboard and the lessons (the default)."""
    from ..serving.server import serve

    serve(host, port, max_visitors=max_visitors, proxy_url=proxy_url, open_browser=not no_browser)


@click.command()
@_port
@_no_browser
@click.option(
    "--dir",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="hvpade-notebooks",
    show_default=True,
    help="Where your copy is kept. Notebooks that are already there are left as they are.",
)
def lab(port: int | None, no_browser: bool, folder: Path) -> None:
    """Open JupyterLab on your own copy of the notebooks."""
    from ..serving.lab import run_lab

    run_lab(folder, port, open_browser=not no_browser)
