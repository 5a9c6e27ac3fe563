"""How numba compiles the `operations`: for each, the LLVM instructions on vectors that do what its NumPy does.

numba calls this *lowering*. A lowering function gets numba's `context`, an LLVM `builder` that appends instructions,
the `signature` of the call, which has the types of its arguments, and `args`, which are their LLVM values.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce, wraps
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils  # private, though numba's own guide to extensions uses it
from numba.extending import lower_builtin, models, register_model, type_callable

from core.lanes import operations
from core.lanes.operations import LANES

Lowering = Callable[[Any, Any, Any, Any], Any]

VECTOR = ir.VectorType(ir.DoubleType(), LANES)
INT32 = ir.IntType(32)
SHUFFLE = ir.VectorType(INT32, LANES)
# An array is aligned only to its floats, of this many bytes.
ALIGNMENT = 8
# As in every kernel, a product and a sum may be fused into one instruction.
FUSABLE = ["contract"]


class LanesType(types.Type):
    """numba's type for lanes, whose values are LLVM's VECTOR."""


LANES_TYPE = LanesType("Lanes")
BLOCK_TYPE = types.UniTuple(LANES_TYPE, LANES)
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))


def _compiles(operation: Callable[..., Any], returns: Any) -> Callable[[Lowering], Lowering]:
    """A decorator for the lowering function of an operation, whose result has the numba type `returns`."""

    @wraps(operation)  # numba reads the names of the arguments
    def type_of_result(*_: Any) -> Any:
        return returns

    type_callable(operation)(lambda _: type_of_result)
    return lower_builtin(operation, types.VarArg(types.Any))


@_compiles(operations.broadcast, LANES_TYPE)
def _broadcast(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _as_vector(context, builder, signature.args[0], args[0])


@_compiles(operations.load, LANES_TYPE)
def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _load_from(builder, _address(context, builder, signature, args))


@_compiles(operations.store, types.void)
def _store(context: Any, builder: Any, signature: Any, args: Any) -> None:
    builder.store(args[2], _address(context, builder, signature, args), align=ALIGNMENT)


@_compiles(operations.load_masked, LANES_TYPE)
def _load_masked(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = _address(context, builder, signature, args)
    _fetch_ahead(builder, address)
    mask = _mask(context, builder, signature, args)
    zeros = VECTOR(None)
    return _call(builder, "masked.load.v8f64.p0", VECTOR, address, INT32(ALIGNMENT), mask, zeros)


@_compiles(operations.store_masked, types.void)
def _store_masked(context: Any, builder: Any, signature: Any, args: Any) -> None:
    address = _address(context, builder, signature, args)
    _fetch_ahead(builder, address)
    mask = _mask(context, builder, signature, args)
    _call(builder, "masked.store.v8f64.p0", ir.VoidType(), args[2], address, INT32(ALIGNMENT), mask)


@_compiles(operations.load_rows, BLOCK_TYPE)
def _load_rows(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array_type = signature.args[0]
    array = context.make_array(array_type)(context, builder, args[0])
    *outer, first_row, column = cgutils.unpack_tuple(builder, args[1])
    integer = first_row.type
    last_row = builder.sub(builder.extract_value(array.shape, len(outer)), integer(1))
    rows = []
    for i in range(LANES):
        row = builder.add(first_row, integer(i))
        row = builder.select(builder.icmp_signed("<", row, last_row), row, last_row)
        entry = cgutils.get_item_pointer(context, builder, array_type, array, [*outer, row, column])
        rows.append(_load_from(builder, entry))
    return context.make_tuple(builder, BLOCK_TYPE, rows)


@_compiles(operations.transposed, BLOCK_TYPE)
def _transposed(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Swap the off-diagonal quarters of every 2 x 2 block, then of every 4 x 4 block, and then of the whole."""
    rows = cgutils.unpack_tuple(builder, args[0])
    for side in 1, 2, 4:
        # A shuffle picks lanes from two rows. It numbers those of the second row from LANES on.
        for_upper_row = SHUFFLE([LANES + lane - side if lane & side else lane for lane in range(LANES)])
        for_lower_row = SHUFFLE([LANES + lane if lane & side else lane + side for lane in range(LANES)])
        rows = [
            builder.shuffle_vector(rows[i & ~side], rows[i | side], for_lower_row if i & side else for_upper_row)
            for i in range(LANES)
        ]
    return context.make_tuple(builder, BLOCK_TYPE, rows)


@_compiles(operations.dot, LANES_TYPE)
def _dot(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    first = builder.bitcast(_address(context, builder, signature, args), VECTOR.element.as_pointer())
    entries = [_repeated(builder, builder.load(builder.gep(first, [INT32(i)]))) for i in range(LANES)]
    rows = cgutils.unpack_tuple(builder, args[2])
    products = map(partial(builder.fmul, flags=FUSABLE), entries, rows)
    return reduce(partial(builder.fadd, flags=FUSABLE), products)


@_compiles(operations.ceil, LANES_TYPE)
def _ceil(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _call(builder, "ceil.v8f64", VECTOR, *args)


@_compiles(operations.maximum, LANES_TYPE)
def _maximum(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    a, b = args
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_compiles(operations.if_less, LANES_TYPE)
def _if_less(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    a, b, then, otherwise = args
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


@_compiles(operations.integer_at, types.int64)
def _integer_at(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.fptosi(builder.extract_element(*args), ir.IntType(64))


@_compiles(operations.prefetch, types.void)
def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> None:
    _fetch(builder, _address(context, builder, signature, args))


@type_callable(abs)
def _type_of_abs(_: Any) -> Any:
    return lambda a: LANES_TYPE if a == LANES_TYPE else None


@lower_builtin(abs, LANES_TYPE)
def _abs(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _call(builder, "fabs.v8f64", VECTOR, *args)


def _define_arithmetic(python_operator: Any, instruction: str) -> None:
    """Let the operator take lanes on either side or on both. A number on the other side is broadcast."""

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        a, b = map(partial(_as_vector, context, builder), signature.args, args)
        return getattr(builder, instruction)(a, b, flags=FUSABLE)

    type_callable(python_operator)(lambda _: lambda a, b: LANES_TYPE if LANES_TYPE in (a, b) else None)
    for operands in (LANES_TYPE, LANES_TYPE), (LANES_TYPE, types.Number), (types.Number, LANES_TYPE):
        lower_builtin(python_operator, *operands)(lower)


_define_arithmetic(operator.add, "fadd")
_define_arithmetic(operator.iadd, "fadd")
_define_arithmetic(operator.sub, "fsub")
_define_arithmetic(operator.mul, "fmul")


def _as_vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Lanes as they are, or a number of the numba type `kind` in every lane."""
    if kind == LANES_TYPE:
        return value
    return _repeated(builder, context.cast(builder, value, kind, types.float64))


def _repeated(builder: Any, number: Any) -> Any:
    vector = VECTOR(None)
    for lane in range(LANES):
        vector = builder.insert_element(vector, number, INT32(lane))
    return vector


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """A pointer to array[index], which are the first two arguments."""
    array_type = signature.args[0]
    array = context.make_array(array_type)(context, builder, args[0])
    entry = cgutils.get_item_pointer(context, builder, array_type, array, cgutils.unpack_tuple(builder, args[1]))
    return builder.bitcast(entry, VECTOR.as_pointer())


def _load_from(builder: Any, address: Any) -> Any:
    return builder.load(builder.bitcast(address, VECTOR.as_pointer()), align=ALIGNMENT, typ=VECTOR)


def _mask(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Which lanes come before the count, which is the last argument."""
    count = _as_vector(context, builder, signature.args[-1], args[-1])
    return builder.fcmp_ordered("<", VECTOR(list(range(LANES))), count)


def _fetch_ahead(builder: Any, address: Any) -> None:
    """Fetch the lanes two steps further along a row. The processor does this by itself for only a few rows at once."""
    _fetch(builder, builder.gep(address, [INT32(2)]))


def _fetch(builder: Any, address: Any) -> None:
    for_reading = INT32(0)
    into_every_cache = INT32(3)
    is_data = INT32(1)
    _call(builder, "prefetch.p0", ir.VoidType(), address, for_reading, into_every_cache, is_data)


def _call(builder: Any, name: str, returns: Any, *args: Any) -> Any:
    """Call one of LLVM's intrinsic functions."""
    function_type = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, f"llvm.{name}"), args)
