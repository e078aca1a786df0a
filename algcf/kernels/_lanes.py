"""Computing with ``WIDTH`` numbers at once. Each operation treats every lane alone, as NumPy treats a short array.

Lanes add, multiply and compare with each other and with floats. A comparison gives a mask, and ``select`` takes
the place of a branch. Each function here is given twice: what it means in NumPy, which runs when compilation is
disabled, and the instructions that Numba emits for it.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic
from numpy.typing import ArrayLike

from ._jit import INTERPRETED, Array, fma, inner
from ._lane_types import COMPLEXES, REALS, WIDTH, ResultType, call_llvm, is_complex, pack, unpack

#: Real or complex lanes, or a mask. Inside a kernel these are Numba's types, which mypy cannot see.
Lanes: TypeAlias = Any


class _Values(np.ndarray):
    """Lanes in NumPy. Like numbers, and unlike arrays, they are never changed in place."""

    __iadd__, __isub__, __imul__ = np.ndarray.__add__, np.ndarray.__sub__, np.ndarray.__mul__  # type: ignore[assignment]


def _values(array: ArrayLike) -> Lanes:
    return np.array(np.broadcast_to(array, WIDTH)).view(_Values)


def _either(meaning: Callable[..., Any], result: ResultType, emit: Callable[..., ir.Value]) -> Callable[..., Any]:
    """Return ``meaning`` or an intrinsic. ``result`` is its type, or a function of the arguments' types."""
    if INTERPRETED:
        return meaning

    def typer(*kinds: types.Type) -> types.Type:
        kind = result if isinstance(result, types.Type) else result(*kinds)
        return kind(*kinds), lambda *code: emit(*code)

    # Numba reads the number of arguments from the typer's signature.
    typers = {
        1: lambda context, a: typer(a),
        2: lambda context, a, b: typer(a, b),
        3: lambda context, a, b, c: typer(a, b, c),
        4: lambda context, a, b, c, d: typer(a, b, c, d),
    }
    return cast(Callable[..., Any], intrinsic(typers[meaning.__code__.co_argcount]))


def _on_vectors(
    meaning: Callable[..., Any], result: ResultType, emit: Callable[..., list[ir.Value]]
) -> Callable[..., Any]:
    """Define a function whose instructions take the vectors of all its arguments in one row."""

    def lower(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        numbers = (unpack(builder, kind, value) for kind, value in zip(signature.args, values, strict=True))
        return pack(builder, emit(builder, *itertools.chain(*numbers)))

    return _either(meaning, result, lower)


def _llvm(name: str) -> Callable[..., list[ir.Value]]:
    return lambda builder, *vectors: [call_llvm(builder, name, *vectors)]


def _like(*kinds: types.Type) -> types.Type:
    return COMPLEXES if is_complex(*kinds) else REALS


def _select(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    first, second = (unpack(builder, signature.args[i], values[i]) for i in (1, 2))
    return pack(builder, [builder.select(values[0], x, y) for x, y in zip(first, second, strict=True)])


def _bits(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    return builder.zext(builder.bitcast(values[0], ir.IntType(WIDTH)), ir.IntType(64))


def _zeros_in_numpy(rows: int, columns: int, example: complex) -> Array:
    array = np.empty((rows, columns), object)
    array.fill(_values(0 * example))
    return array


def _allocate(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value], clear: bool
) -> ir.Value:
    """Allocate an array of lanes at an address that vector instructions can load from."""
    kind, (rows, columns, _) = signature.return_type, values
    item = cgutils.intp_t(8 * WIDTH * (2 if is_complex(kind.dtype) else 1))
    row = builder.mul(columns, item)
    memory = context.nrt.meminfo_alloc_aligned(builder, builder.mul(rows, row), 8 * WIDTH)
    data = context.nrt.meminfo_data(builder, memory)
    if clear:
        cgutils.memset(builder, data, builder.mul(rows, row), 0)
    array = context.make_array(kind)(context, builder)
    layout = {"shape": [rows, columns], "strides": [row, item], "itemsize": item}
    context.populate_array(array, data=builder.bitcast(data, array.data.type), meminfo=memory, **layout)
    return array._getvalue()


def _addresses(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> list[ir.Value]:
    """Point to the doubles of one number, where each row of an array is read as one long vector."""
    kind, (array, row, place) = signature.args[0], values[:3]
    array, count = context.make_array(kind)(context, builder, array), 2 if is_complex(kind.dtype) else 1
    start = builder.gep(array.data, [builder.mul(row, builder.extract_value(array.shape, 1))])
    skipped = builder.and_(place, place.type(-WIDTH)) if count == 2 else place.type(0)
    first = builder.gep(builder.bitcast(start, ir.DoubleType().as_pointer()), [builder.add(place, skipped)])
    return [builder.gep(first, [place.type(part * WIDTH)]) for part in range(count)]


def _entry(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    return pack(builder, [builder.load(address) for address in _addresses(context, builder, signature, values)])


def _set_entry_in_numpy(array: Array, row: int, place: int, value: complex) -> None:
    lanes = array[row, place // WIDTH] = array[row, place // WIDTH].copy()
    lanes[place % WIDTH] = value


def _set_entry(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    addresses = _addresses(context, builder, signature, values)
    for part, address in enumerate(addresses):
        builder.store(builder.extract_value(values[3], part) if len(addresses) == 2 else values[3], address)
    return context.get_dummy_value()


def _lane(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
    return pack(builder, [builder.extract_element(x, values[1]) for x in unpack(builder, signature.args[0], values[0])])


def _matrix_like(rows: types.Type, columns: types.Type, example: types.Type) -> types.Type:
    return types.Array(_like(example), 2, "C")


def _number(kind: types.Type) -> types.Type:
    return types.complex128 if is_complex(kind) else types.float64


#: The same number in every lane.
lanes_of = _on_vectors(lambda x: _values(x), _like, lambda builder, *parts: list(parts))
#: ``real + i·imag``.
join = _on_vectors(lambda real, imag: _values(real + 1j * imag), COMPLEXES, lambda builder, *parts: list(parts))
conjugate = _on_vectors(lambda z: z.conjugate(), COMPLEXES, lambda builder, x, y: [x, builder.fneg(y)])
rint = _on_vectors(lambda x: np.rint(x), REALS, _llvm("rint"))
floor = _on_vectors(lambda x: np.floor(x), REALS, _llvm("floor"))
sqrt = _on_vectors(lambda x: np.sqrt(x), REALS, _llvm("sqrt"))
#: ``x·y + z``, rounded once.
lane_fma = _on_vectors(lambda x, y, z: _values(np.vectorize(fma)(x, y, z)), REALS, _llvm("fma"))
#: ``x`` where the mask holds, and ``y`` elsewhere.
select = _either(lambda mask, x, y: _values(np.where(mask, x, y)), lambda mask, x, y: _like(x, y), _select)
#: An integer whose bit j tells whether the mask holds in lane j.
bits = _either(lambda mask: sum(int(bit) << j for j, bit in enumerate(mask)), types.int64, _bits)
#: The number in one lane.
lane = _either(lambda x, index: x[index], lambda x, index: _number(x), _lane)
#: A matrix of lanes that are all zero, real or complex as ``example`` is.
zero_lanes = _either(_zeros_in_numpy, _matrix_like, partial(_allocate, clear=True))
#: The same, with its memory left as it was.
empty_lanes = _either(_zeros_in_numpy, _matrix_like, partial(_allocate, clear=False))
#: Lane ``place % WIDTH`` of ``array[row, place // WIDTH]``, and its assignment.
entry = _either(
    lambda array, row, place: array[row, place // WIDTH][place % WIDTH], lambda array, *_: _number(array.dtype), _entry
)
set_entry = _either(_set_entry_in_numpy, types.none, _set_entry)


@inner
def blocks(count: int) -> int:
    """Return how many sets of lanes hold ``count`` numbers."""
    return (count + WIDTH - 1) // WIDTH


@inner
def smaller(x: Lanes, y: Lanes) -> Lanes:
    return select(y < x, y, x)
