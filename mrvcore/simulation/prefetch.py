"""A hint to the processor, for compiled loops. It changes no result."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start to load `array[index]` into the cache."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        to_read, keep_close, is_data = flag(0), flag(3), flag(1)
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(hint, [address, to_read, keep_close, is_data])
        return context.get_dummy_value()

    return numba.void(array, index), emit


prefetch: Any = intrinsic(_prefetch)
