"""Lets a kernel ask for memory some time before it reads it.

On a large graph most of a kernel's time goes into waiting for reads that miss the cache. The
processor can wait for many at once, if it is told of them early.
"""

from functools import cache
from typing import Any

from coretui.runtime.compiler import StandIn, jit_inner
from coretui.runtime.kernel import Array

# The arguments of LLVM's prefetch after the address: for reading, into every cache, and of data.
_HINTS = (0, 3, 1)


class _Prefetch(StandIn):
    """The processor's prefetch instruction, in a form that kernels and steps can call."""

    def __call__(self, array: Array, index: int) -> None:
        """Start to load `array.flat[index]` into the cache. An index out of range does no harm."""

    def dispatcher(self) -> Any:
        return _compile_prefetch()


@cache
def _compile_prefetch() -> Any:
    """Return numba's callable for a step that holds nothing but the instruction."""
    from numba import types
    from numba.extending import intrinsic

    def choose_types(_: Any, array: Any, index: Any) -> Any:
        return types.void(array, types.intp), _write_instruction

    instruction = intrinsic(choose_types)

    def prefetch(array: Array, index: int) -> None:
        instruction(array, index)

    return jit_inner(prefetch, is_inlined=True)


def _write_instruction(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Write the LLVM IR for one call of `prefetch`."""
    from llvmlite import ir

    array, index = arguments
    items = context.make_array(signature.args[0])(context, builder, array).data
    address = builder.bitcast(builder.gep(items, [index]), ir.IntType(8).as_pointer())
    operands = [address, *(ir.IntType(32)(hint) for hint in _HINTS)]
    function_type = ir.FunctionType(ir.VoidType(), [operand.type for operand in operands])
    function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], function_type)
    builder.call(function, operands)
    return context.get_dummy_value()


prefetch = _Prefetch()
