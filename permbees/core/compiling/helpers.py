"""Compiling a helper into the kernels that call it, and doing no more than that.

Numba's `register_jitable` optimises each helper, and makes machine code for it, before the kernel
does both again. It also compiles a helper anew for each constant argument and each kind of caller.
Together that doubles the wait.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.core import compiler, registry
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global


def register_helper(function: Callable[..., Any], is_inlined: bool) -> None:
    """Compiled code may then call it, with all its arguments given by position."""

    @cache
    def compiled(*arguments: Any) -> Any:
        return _compile(function, arguments, is_inlined)

    def generic(_: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return None if keywords else compiled(*map(types.unliteral, arguments)).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled(*signature.args)
        context.add_linking_libs([result.library])
        _keep_helpers_private(context.active_code_library)
        return context.call_internal(builder, result.fndesc, signature, arguments)

    template = type(function.__name__, (AbstractTemplate,), {"key": function, "generic": generic})
    infer_global(function, types.Function(template))
    lower_builtin(function, types.VarArg(types.Any))(call)


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...], is_inlined: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model = False, "numpy"
    typing, target = registry.cpu_target.typing_context, registry.cpu_target.target_context
    library = target.codegen().create_library(function.__qualname__)
    # Should a later Numba rename these steps, they run again, and only time is lost.
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    if is_inlined:
        _mark_as_inlined(library)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)


def _keep_helpers_private(library: Any) -> None:
    """LLVM may then drop the arguments that a helper does not use, as most of a named tuple."""
    if "_optimize_final_module" in vars(library) or not hasattr(library, "_optimize_final_module"):
        return
    optimize = library._optimize_final_module

    def optimize_privately() -> None:
        for each in library._final_module.functions:
            if not each.is_declaration and each.linkage.name == "linkonce_odr":
                # Under its old name, later code would call this copy with the dropped arguments.
                each.linkage, each.name = "internal", f"{each.name}.private"
        optimize()

    library._optimize_final_module = optimize_privately


def _mark_as_inlined(library: Any) -> None:
    """Mark the code as it enters the library, since older llvmlites cannot mark it afterwards.

    Numba's own flag for this would have `min` and `max` compiled once more.
    """
    add_module = library.add_ir_module

    def add_marked(module: Any) -> None:
        for each in module.functions:
            if not each.is_declaration:
                each.attributes.add("alwaysinline")
        add_module(module)

    library.add_ir_module = add_marked
