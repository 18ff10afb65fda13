"""The terminal: its encoding, the progress bar, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click


def show(text: str) -> None:
    """Print, all in ASCII where the output's encoding lacks any of it."""
    from hvpade._base import in_ascii

    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        text = in_ascii(text)
    click.echo(text)


def answer_first(answer: Callable[[], str], *, has_replicas: bool) -> None:
    """Say what is known already, if the rest may have to wait for the compiler."""
    from hvpade.inference import INTERVALS_FOLLOW
    from hvpade.solver import is_compiling

    if is_compiling():
        rest = INTERVALS_FOLLOW if has_replicas else "The forms and the ladder follow."
        click.echo(f"{answer()}\n\n{rest}", err=True)


@contextmanager
def solving(unit: str, bar: bool | None) -> Iterator[Callable[[int, int], None]]:
    """The `progress` for a long job that Ctrl-C ends at once."""
    from tqdm import tqdm

    with _interruptible():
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
