"""Kernels to machine code and back, through numba. No other module imports it."""

import gc
import pickle
from typing import Any

import numba
from llvmlite import ir
from numba import extending
from numba.core import cgutils, codegen, compiler, compiler_lock, imputils, registry, serialize
from numba.core.typing import templates

from .kernels.jit import translate

# Kernels allocate nothing, so reference counting (`_nrt`) would only cost time.
# Without fast math, compiled and uncompiled kernels round alike, so a seed gives one result.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_njit: Any = numba.njit


class _Reference(numba.types.Type):
    """A named tuple as one pointer. Numba would pass each of its arrays as seven arguments."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"{target.instance_class.__name__}Reference")

    @property
    def key(self) -> Any:
        return self.target


@extending.register_model(_Reference)
class _ReferenceModel(extending.models.PrimitiveModel):
    def __init__(self, models: Any, reference: _Reference) -> None:
        super().__init__(models, reference, models[reference.target].get_value_type().as_pointer())


@templates.infer_getattr
class _FieldTypes(templates.AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return reference.target[reference.target.fields.index(name)]


@extending.lower_cast(numba.types.BaseNamedTuple, _Reference)
def _refer(context: Any, builder: Any, source: Any, reference: Any, value: Any) -> Any:
    return cgutils.alloca_once_value(builder, value)


@imputils.lower_getattr_generic(_Reference)
def _field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))


class _Unfinished(codegen.JITCodeLibrary):
    """A kernel's code, left for its entry point to optimise and assemble.

    Numba would do both to every kernel together with all that it calls, at every depth.
    """

    def add_ir_module(self, module: Any) -> None:
        """Nothing writes to what a reference points to, so its fields can stay in registers."""
        for function in module.functions:
            for argument in () if function.is_declaration else function.args[2:]:
                target = getattr(argument.type, "pointee", None)
                if isinstance(target, ir.LiteralStructType):
                    argument.add_attribute("noalias")
                    argument.attributes.dereferenceable = target.get_abi_size(
                        self.codegen.target_data
                    )
                    argument.attributes.align = 8
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)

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
        return super().get_call_template(
            tuple(map(_passed, args)), {name: _passed(value) for name, value in kws.items()}
        )

    def add_overload(self, cres: Any) -> None:
        """Callers find the code under its `entry_point`, so any new object will do as that."""
        cres = self.overloads[cres.signature.args] = cres._replace(entry_point=object())
        self.targetctx.insert_user_function(cres.entry_point, cres.fndesc, [cres.library])


def _passed(argument: Any) -> Any:
    if isinstance(argument, numba.types.BaseNamedTuple):
        return _Reference(argument)
    return numba.types.unliteral(argument)


def _inner(function: Any) -> _InnerKernel:
    options = _OPTIONS | {"nopython": True, "no_cpython_wrapper": True}
    return _InnerKernel(function, targetoptions=options, pipeline_class=_InnerPipeline)


def compile_entry(entry: Any) -> bytes:
    """The machine code of an entry point, with all that it calls."""
    outer = _njit(nogil=True, **_OPTIONS)(translate(entry, _inner))
    # The compiler makes millions of objects that all stay alive.
    collecting = gc.isenabled()
    gc.disable()
    try:
        outer.compile(tuple(map(numba.typeof, entry.example)))
    finally:
        if collecting:
            gc.enable()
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
