"""A number type for compiled loops that holds several floats, and computes on all of them at once.

It takes +, - and *, with another of its kind or a plain number. The compiler turns each operation
into whatever vector instructions the processor has.

Each function here is a Numba intrinsic. It receives the types of its arguments, and returns its
signature and a function `emit`, which writes the LLVM instructions. Only compiled code can call it,
and leaves out the first argument.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numba
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import models, overload, register_model

from mrvcore.simulation.engine.layout import LANES

Lanes = Any  # a value of this type exists only inside compiled code
intrinsic: Callable[[Callable[..., Any]], Any] = numba_intrinsic

_INT32 = ir.IntType(32)
_OPERATIONS = {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub, operator.isub),
    "fmul": (operator.mul,),
}


def _doubles(width: int) -> Any:
    return ir.VectorType(ir.DoubleType(), width)


class _LanesType(types.Type):
    """Numba's cache finds a type by its class and name."""

    def __init__(self, width: int) -> None:
        super().__init__(f"Lanes{width}")
        self.width = width


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _doubles(kind.width))


_ALL_LANES = _LanesType(LANES)
_FOUR_LANES = _LanesType(4)


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, wanted: _LanesType) -> Any:
    """The value itself if it is of the wanted type, or else the same number in each lane."""
    if kind == wanted:
        return value
    number = context.cast(builder, value, kind, numba.float64)
    vector = _doubles(wanted.width)(ir.Undefined)
    for lane in range(wanted.width):
        vector = builder.insert_element(vector, number, _INT32(lane))
    return vector


def _data(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    """A pointer to an array's first element."""
    return context.make_array(kind)(context, builder, array).data


def _row_address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    offset = builder.mul(index, index.type(LANES))
    first = builder.gep(_data(context, builder, kind, array), [offset])
    return builder.bitcast(first, _doubles(LANES).as_pointer())


def _shuffled(builder: Any, first: Any, second: Any, positions: Sequence[int]) -> Any:
    """The lanes at these positions, of two vectors laid end to end."""
    mask = ir.VectorType(_INT32, len(positions))(list(positions))
    return builder.shuffle_vector(first, second, mask)


@intrinsic
def every(typing: Any, number: Any) -> Any:
    """The same number in each lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_lanes(context, builder, values[0], number, _ALL_LANES)

    return _ALL_LANES(number), emit


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Row `index` of a contiguous array of floats, LANES to a row."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_address(context, builder, array, *values), align=8)

    return _ALL_LANES(array, numba.int64), emit


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write the row that `load` reads."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row_address(context, builder, array, *values[:2]), align=8)
        return context.get_dummy_value()

    return numba.void(array, numba.int64, lanes), emit


@intrinsic
def inverse(typing: Any, lanes: Any, least: Any) -> Any:
    """1 / lanes, and 0 in those that are not above `least`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        threshold = _as_lanes(context, builder, values[1], least, _ALL_LANES)
        is_large = builder.fcmp_ordered(">", values[0], threshold)
        ones = _doubles(LANES)([1.0 for _ in range(LANES)])
        zeros = _doubles(LANES)([0.0 for _ in range(LANES)])
        return builder.select(is_large, builder.fdiv(ones, values[0]), zeros)

    return _ALL_LANES(lanes, least), emit


@intrinsic
def gather(typing: Any, table: Any, rows: Any, first: Any) -> Any:
    """The three columns of a table, at the LANES rows named from `rows[first]` on.

    Each row is fetched in one load of four numbers, so the table must be flat, with one to spare.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cells = _data(context, builder, table, values[0])
        row_numbers = _data(context, builder, rows, values[1])
        integer = values[2].type
        fetched = []
        for lane in range(LANES):
            row = builder.load(builder.gep(row_numbers, [builder.add(values[2], integer(lane))]))
            start = builder.gep(cells, [builder.mul(builder.zext(row, integer), integer(3))])
            fetched.append(builder.load(builder.bitcast(start, _doubles(4).as_pointer()), align=8))
        return context.make_tuple(builder, signature.return_type, _transposed(builder, fetched))

    return types.UniTuple(_ALL_LANES, 3)(table, rows, numba.int64), emit


def _transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """The first three columns of eight rows of four numbers, in seven shuffles."""
    rows_0_2 = _shuffled(builder, rows[0], rows[2], range(8))
    rows_1_3 = _shuffled(builder, rows[1], rows[3], range(8))
    rows_4_6 = _shuffled(builder, rows[4], rows[6], range(8))
    rows_5_7 = _shuffled(builder, rows[5], rows[7], range(8))

    even_columns = (0, 8, 2, 10, 4, 12, 6, 14)
    odd_columns = (1, 9, 3, 11, 5, 13, 7, 15)
    even_of_first_four = _shuffled(builder, rows_0_2, rows_1_3, even_columns)
    even_of_last_four = _shuffled(builder, rows_4_6, rows_5_7, even_columns)
    odd_of_first_four = _shuffled(builder, rows_0_2, rows_1_3, odd_columns)
    odd_of_last_four = _shuffled(builder, rows_4_6, rows_5_7, odd_columns)

    earlier_column = (0, 1, 4, 5, 8, 9, 12, 13)
    later_column = (2, 3, 6, 7, 10, 11, 14, 15)
    return [
        _shuffled(builder, even_of_first_four, even_of_last_four, earlier_column),
        _shuffled(builder, odd_of_first_four, odd_of_last_four, earlier_column),
        _shuffled(builder, even_of_first_four, even_of_last_four, later_column),
    ]


@intrinsic
def interleaved(typing: Any, table: Any, first: Any, second: Any) -> Any:
    """From two rows of a flat table of four columns: their left halves, and their right halves."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cells = _data(context, builder, table, values[0])
        halves = builder.bitcast(cells, ir.ArrayType(_doubles(2), 2).as_pointer())
        sides = []
        for side in (0, 1):
            of_first = builder.load(builder.gep(halves, [values[1], _INT32(side)]), align=8)
            of_second = builder.load(builder.gep(halves, [values[2], _INT32(side)]), align=8)
            sides.append(_shuffled(builder, of_first, of_second, range(4)))
        return context.make_tuple(builder, signature.return_type, sides)

    return types.UniTuple(_FOUR_LANES, 2)(table, numba.int64, numba.int64), emit


@intrinsic
def total(typing: Any, lanes: Any, column: Any) -> Any:
    """The sum of the first or the second column of `interleaved` halves."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, position = values
        of_first = builder.extract_element(vector, position)
        of_second = builder.extract_element(vector, builder.add(position, position.type(2)))
        return builder.fadd(of_first, of_second)

    return numba.float64(lanes, numba.int64), emit


def _define_arithmetic(instruction: str, operation: Any) -> None:
    """Make a Python operator on lanes compile to this LLVM instruction."""

    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        kind = left
        if not isinstance(left, _LanesType):
            kind = right

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            left_lanes = _as_lanes(context, builder, values[0], left, kind)
            right_lanes = _as_lanes(context, builder, values[1], right, kind)
            return getattr(builder, instruction)(left_lanes, right_lanes, flags=["contract"])

        return kind(left, right), emit

    def implementation(left, right):  # type: ignore[no-untyped-def]  # Numba compares annotations
        if isinstance(left, _LanesType) or isinstance(right, _LanesType):
            return lambda left, right: apply(left, right)
        return None

    overload(operation)(implementation)


for _instruction, _operations in _OPERATIONS.items():
    for _operation in _operations:
        _define_arithmetic(_instruction, _operation)
