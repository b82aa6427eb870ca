"""A hint to the processor, for compiled loops. It changes no result."""

from typing import Any

import numba
from llvmlite import ir

from mrvcore.simulation.engine.lanes import intrinsic


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start to load `array[index]` into the cache."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = ir.IntType(8).as_pointer()
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)

        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), pointer)
        to_read = flag(0)
        keep_close = flag(3)
        is_data = flag(1)
        builder.call(hint, [address, to_read, keep_close, is_data])
        return context.get_dummy_value()

    return numba.void(array, index), emit
