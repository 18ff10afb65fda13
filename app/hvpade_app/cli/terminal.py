"""The terminal: its encoding, the progress bar, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

_LOOKALIKES = {"a_μ": "a_mu", "χ²": "chi2", "Δα": "dalpha", "Δ": "delta ", "≤": "<=", "≥": ">="}
_LOOKALIKES |= {"−": "-", "±": "+-", "×": "x", "10⁻¹¹": "1e-11", "10¹¹": "1e11", "²": "2", "é": "e"}


def show(text: str) -> None:
    """Print, in ASCII where the output's encoding lacks Greek."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        for symbol, lookalike in _LOOKALIKES.items():
            text = text.replace(symbol, lookalike)
        text = text.encode("ascii", "replace").decode()
    click.echo(text)


@contextmanager
def solving(unit: str, bar: bool | None) -> Iterator[Callable[[int, int], None]]:
    """Get the solver ready, and give the `progress` for a long job that Ctrl-C ends at once."""
    from tqdm import tqdm

    from hvpade.solver import is_compiled, warm_up

    with _interruptible():
        if not is_compiled():
            click.echo(
                "Compiling the solver. This happens once, and takes about a minute.", err=True
            )
            warm_up()
        hidden = None if bar is None else not bar
        with tqdm(unit=unit, disable=hidden, leave=False, delay=0 if bar else 0.3) as meter:

            def progress(done: int, total: int) -> None:
                meter.total = total
                meter.update(done - meter.n)

            yield progress


@contextmanager
def _interruptible() -> Iterator[None]:
    """Python sees Ctrl-C only between calls, and the compiler can swallow it; the system cannot."""
    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
