"""A number type for compiled loops that holds several floats, and computes on all of them at once.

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
    """Numba's cache finds a type by its class and name."""

    def __init__(self, width: int) -> None:
        super().__init__(f"Lanes{width}")
        self.width = width

    @property
    def vector(self) -> Any:
        return ir.VectorType(ir.DoubleType(), self.width)


_LANES, _FOUR = _Lanes(LANES), _Lanes(4)
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))  # type: ignore[no-untyped-call]


def _vector(context: Any, builder: Any, value: Any, kind: Any, wanted: _Lanes = _LANES) -> Any:
    if kind == wanted:
        return value
    number, vector = context.cast(builder, value, kind, numba.float64), wanted.vector(ir.Undefined)
    for lane in range(wanted.width):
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


def _interleaved(typing: Any, table: Any, first: Any, second: Any) -> Any:
    """From two rows of a flat table of four columns: their left halves, and their right halves."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cells = context.make_array(table)(context, builder, values[0]).data
        halves = builder.bitcast(cells, ir.ArrayType(_Lanes(2).vector, 2).as_pointer())

        def half(row: Any, side: int) -> Any:
            return builder.load(builder.gep(halves, [row, ir.IntType(32)(side)]), align=8)

        sides = [_picked(builder, half(values[1], k), half(values[2], k), range(4)) for k in (0, 1)]
        return context.make_tuple(builder, signature.return_type, sides)

    return types.UniTuple(_FOUR, 2)(table, numba.int64, numba.int64), emit  # type: ignore[no-untyped-call]


def _total(typing: Any, lanes: Any, column: Any) -> Any:
    """The sum of the first or the second column of `interleaved` halves."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = values[1], builder.add(values[1], values[1].type(2))
        return builder.fadd(*(builder.extract_element(values[0], place) for place in places))

    return numba.float64(lanes, numba.int64), emit


def _picked(builder: Any, a: Any, b: Any, positions: Sequence[int]) -> Any:
    """From two vectors laid end to end."""
    kind = ir.VectorType(ir.IntType(32), len(positions))
    return builder.shuffle_vector(a, b, kind(list(positions)))


def _teach(instruction: str, operation: Any) -> None:
    def apply(typing: Any, a: Any, b: Any) -> Any:
        kind = a if isinstance(a, _Lanes) else b

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, (a, b), strict=True)
            both = (_vector(context, builder, value, own, kind) for value, own in pairs)
            return getattr(builder, instruction)(*both, flags=["contract"])

        return kind(a, b), emit

    applied: Any = intrinsic(apply)
    ours = {_LANES, _FOUR}
    overload(operation)(lambda a, b: (lambda a, b: applied(a, b)) if ours & {a, b} else None)


for _instruction, _operations in _OPERATIONS.items():
    for _operation in _operations:
        _teach(_instruction, _operation)

every: Any = intrinsic(_every)
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
inverse: Any = intrinsic(_inverse)
gather: Any = intrinsic(_gather)
interleaved: Any = intrinsic(_interleaved)
total: Any = intrinsic(_total)
