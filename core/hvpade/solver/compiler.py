"""Kernels to machine code and back, through numba. No other module imports it."""

import pickle
from typing import Any

import numba
from numba.core import codegen, compiler, compiler_lock, registry, serialize

from .kernels.jit import translate

# Kernels allocate nothing, so reference counting (`_nrt`) would only cost time.
# Without fast math, compiled and uncompiled kernels round alike, so a seed gives one result.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_njit: Any = numba.njit


class _Unfinished(codegen.JITCodeLibrary):
    """A kernel's code, left for its entry point to optimise and assemble.

    Numba would do both to every kernel together with all that it calls, at every depth.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _InnerPipeline(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _Unfinished(target.codegen(), "kernel"), *rest)
        self.state.flags.no_compile = True


class _InnerKernel(registry.CPUDispatcher):
    """A kernel that Python cannot call."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile a kernel anew for each constant that it is called with."""
        plain = numba.types.unliteral
        return super().get_call_template(
            tuple(map(plain, args)), {name: plain(value) for name, value in kws.items()}
        )

    def add_overload(self, cres: Any) -> None:
        """Callers find the code under its `entry_point`, so any new object will do as that."""
        cres = self.overloads[cres.signature.args] = cres._replace(entry_point=object())
        self.targetctx.insert_user_function(cres.entry_point, cres.fndesc, [cres.library])


def _inner(function: Any) -> _InnerKernel:
    options = _OPTIONS | {"nopython": True, "no_cpython_wrapper": True}
    return _InnerKernel(function, targetoptions=options, pipeline_class=_InnerPipeline)


def compile_entry(entry: Any) -> bytes:
    """The machine code of an entry point, with all that it calls."""
    outer = _njit(nogil=True, **_OPTIONS)(translate(entry, _inner))
    outer.compile(tuple(map(numba.typeof, entry.example)))
    (result,) = outer.overloads.values()
    return serialize.dumps(result._reduce())


def load_entry(entry: Any, code: bytes) -> Any:
    """The function that runs `code`, and refuses arguments of other types."""
    loaded = _njit(entry)
    with compiler_lock.global_compiler_lock:
        loaded.targetctx.refresh()
        loaded.add_overload(compiler.CompileResult._rebuild(loaded.targetctx, *pickle.loads(code)))
    loaded.disable_compile()
    return loaded
