"""A number type for compiled loops that holds LANES floats, and computes on all of them at once.

It takes +, - and *, with another of its kind or a plain number. The compiler turns each operation
into whatever vector instructions the processor has.
"""

import operator
from collections.abc import Sequence
from typing import Any

import numba
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ROW = ir.VectorType(ir.DoubleType(), 4)
_OPERATIONS = {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub, operator.isub),
    "fmul": (operator.mul,),
}


class _Lanes(types.Type):
    """Numba's cache finds a type by its class."""


_LANES = _Lanes("Lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))  # type: ignore[no-untyped-call]


def _vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    number, vector = context.cast(builder, value, kind, numba.float64), _VECTOR(ir.Undefined)
    for lane in range(LANES):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    first = builder.gep(data, [builder.mul(index, index.type(LANES))])
    return builder.bitcast(first, _VECTOR.as_pointer())


def _every(typing: Any, number: Any) -> Any:
    """The same number in each lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _vector(context, builder, values[0], number)

    return _LANES(number), emit


def _load(typing: Any, array: Any, index: Any) -> Any:
    """Row `index` of a contiguous array of floats, LANES to a row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _LANES(array, numba.int64), emit


def _store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)
        return context.get_dummy_value()

    return numba.void(array, numba.int64, lanes), emit


def _inverse(typing: Any, lanes: Any, least: Any) -> Any:
    """1 / lanes, and 0 in those that are not above `least`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        large = builder.fcmp_ordered(">", values[0], _vector(context, builder, values[1], least))
        inverse = builder.fdiv(_VECTOR([1.0] * LANES), values[0])
        return builder.select(large, inverse, _VECTOR([0.0] * LANES))

    return _LANES(lanes, least), emit


def _gather(typing: Any, table: Any, rows: Any, first: Any) -> Any:
    """The three columns of a table, at the LANES rows named from `rows[first]` on.

    Each row is fetched in one load of four numbers, so the table must be flat, with one to spare.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cells = context.make_array(table)(context, builder, values[0]).data
        numbers = context.make_array(rows)(context, builder, values[1]).data
        whole, parts = values[2].type, []
        for lane in range(LANES):
            row = builder.load(builder.gep(numbers, [builder.add(values[2], whole(lane))]))
            start = builder.gep(cells, [builder.mul(builder.zext(row, whole), whole(3))])
            parts.append(builder.load(builder.bitcast(start, _ROW.as_pointer()), align=8))
        # Turned in seven shuffles: rows 0 and 2, 1 and 3, 4 and 6, 5 and 7 side by side, and so on.
        a, b, c, d = (_picked(builder, parts[k], parts[k + 2], range(8)) for k in (0, 1, 4, 5))
        even, odd = ([k + at for k in (0, 2, 4, 6) for at in (own, own + 8)] for own in (0, 1))
        halves = [(_picked(builder, a, b, at), _picked(builder, c, d, at)) for at in (even, odd)]
        columns = [
            _picked(builder, *halves[k % 2], [at + k // 2 * 2 for at in (0, 1, 4, 5, 8, 9, 12, 13)])
            for k in range(3)
        ]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(_LANES, 3)(table, rows, numba.int64), emit  # type: ignore[no-untyped-call]


def _total(typing: Any, lanes: Any) -> Any:
    """The sum over the lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = values[0]
        while half := sums.type.count // 2:
            halves = (_picked(builder, sums, sums, range(k, k + half)) for k in (0, half))
            sums = builder.fadd(*halves)
        return builder.extract_element(sums, ir.IntType(32)(0))

    return numba.float64(lanes), emit


def _picked(builder: Any, a: Any, b: Any, positions: Sequence[int]) -> Any:
    """From two vectors laid end to end."""
    kind = ir.VectorType(ir.IntType(32), len(positions))
    return builder.shuffle_vector(a, b, kind(list(positions)))


def _teach(instruction: str, operation: Any) -> None:
    def apply(typing: Any, a: Any, b: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            both = (_vector(context, builder, *pair) for pair in zip(values, (a, b), strict=True))
            return getattr(builder, instruction)(*both, flags=["contract"])

        return _LANES(a, b), emit

    applied: Any = intrinsic(apply)
    overload(operation)(lambda a, b: (lambda a, b: applied(a, b)) if _LANES in (a, b) else None)


for _instruction, _operations in _OPERATIONS.items():
    for _operation in _operations:
        _teach(_instruction, _operation)

every: Any = intrinsic(_every)
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
inverse: Any = intrinsic(_inverse)
gather: Any = intrinsic(_gather)
total: Any = intrinsic(_total)
