"""Runs the kernels: as machine code once there is any, and uncompiled until then.

$HVPADE_COMPILER says how to get the machine code if the cache has none: from one `background`
process, or in this process after a `wait`. With `off` the kernels always run uncompiled.
"""

import logging
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache as once, partial
from threading import RLock
from types import SimpleNamespace
from typing import Any

from .._base import check_choice
from . import cache
from .background import ENTRY_POINTS, EXPORTS, Background, lock
from .fingerprint import fingerprint
from .uncompiled import run_uncompiled

COMPILING = (
    "The solver is being compiled for this computer, once, in about 20 seconds. Single fits and "
    "envelopes come meanwhile, with the same numbers; replicas and studies follow."
)

_changing = RLock()
_background = Background()
_code: dict[Any, bytes] = {}
_loaded: dict[Any, Callable[..., Any]] = {}
_failures: list[Exception] = []


def _mode() -> str:
    asked = os.environ.get("HVPADE_COMPILER") or "background"
    checked = check_choice("HVPADE_COMPILER", asked, ("background", "wait", "off"))
    return "off" if _failures else checked


def _has_code(function: Any) -> bool:
    if function not in _code and (code := cache.read(fingerprint(function))):
        _code[function] = code
    return function in _code


def is_compiled() -> bool:
    """Whether all of the solver's machine code is at hand."""
    return all(map(_has_code, ENTRY_POINTS))


def is_compiling() -> bool:
    """Whether machine code is on its way from the background, where this starts it if need be."""
    if _mode() != "background" or is_compiled():
        return False
    with _changing:
        first = not _background.starts
        going = _background.keep_going()
        if first and going and _background.starts:
            logging.getLogger("hvpade").warning(COMPILING)
    return going


@contextmanager
def compiling_meanwhile() -> Iterator[None]:
    """For a server: start to compile at once, and leave no process behind."""
    try:
        is_compiling()
        yield
    finally:
        _background.stop()


def wait_for_compiler(tick: Callable[[], object] = lambda: None) -> None:
    """Wait, before work that is too long to do uncompiled. What `tick` raises ends the wait."""
    while is_compiling():
        tick()
        time.sleep(0.1)


def warm_up() -> None:
    """Load the compiled solver, compiling it first if no process has yet.

    Nothing needs this. It fills the cache in advance, for an image or before a timing.

    Examples:
        >>> import hvpade.solver
        >>> hvpade.solver.warm_up()
    """
    for function in ENTRY_POINTS:
        _load(function)


def _load(function: Any) -> Callable[..., Any]:
    from .compiler import compile_entry, load_entry

    if not _has_code(function):
        with ExitStack() as held:
            # A full disk, or one with no locks, costs only time.
            with suppress(OSError, NotImplementedError):
                held.enter_context(lock())
            if not _has_code(function):
                _code[function] = compile_entry(function)
                with suppress(OSError):
                    cache.write(fingerprint(function), _code[function])
    with _changing:
        if function not in _loaded:
            _loaded[function] = load_entry(function, _code[function])
    return _loaded[function]


def _call(function: Any, *arguments: Any) -> Any:
    if function in _loaded:
        return _loaded[function](*arguments)

    def wait_is_over() -> bool:
        return _has_code(function) or not is_compiling()

    if _mode() == "off":
        return run_uncompiled(function, arguments, lambda: False)
    if not wait_is_over():
        # Python raises at a few things that machine code lets pass, such as int(nan).
        with suppress(ArithmeticError, ValueError):
            result = run_uncompiled(function, arguments, wait_is_over)
            if result is not NotImplemented:
                return result
    try:
        _load(function)
    except Exception as error:
        if _mode() == "wait":
            raise
        _failures.append(error)
        warnings.warn(
            f"The solver could not be compiled ({type(error).__name__}: {error}). It gives the "
            "same numbers, but hundreds of times more slowly. Install hvpade in a new environment.",
            RuntimeWarning,
            stacklevel=2,
        )
    return _call(function, *arguments)


@once
def load_kernels() -> SimpleNamespace:
    """The names in `kernels.entry`, ready to call."""
    ready = {function.__name__: partial(_call, function) for function in ENTRY_POINTS}
    return SimpleNamespace(**EXPORTS | ready)
