"""Numba types for several doubles in one SIMD register, and the LLVM instructions behind their operators.

LLVM splits a vector that is too wide for the processor, so the same code runs with AVX-512, AVX2, NEON or neither.
Only ``_lanes.py`` uses this file.
"""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Callable, Sequence
from typing import TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import lower_builtin, make_attribute_wrapper, models, register_model, type_callable

#: Eight doubles fill an AVX-512 register. The variable is for tests, which show that no result depends on it.
WIDTH = int(os.environ.get("_ALGCF_LANES", 8))

#: The type of a result, or a function that finds it from the types of the arguments.
ResultType: TypeAlias = "types.Type | Callable[..., types.Type]"

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class _Reals(types.Type):  # type: ignore[misc]
    pass


class _Complexes(types.Type):  # type: ignore[misc]
    pass


class _Mask(types.Type):  # type: ignore[misc]
    pass


REALS, COMPLEXES, MASK = _Reals("algcf_reals"), _Complexes("algcf_complexes"), _Mask("algcf_mask")
register_model(_Reals)(lambda manager, kind: models.PrimitiveModel(manager, kind, DOUBLES))
register_model(_Mask)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLAGS))
register_model(_Complexes)(lambda manager, kind: models.StructModel(manager, kind, [("real", REALS), ("imag", REALS)]))
make_attribute_wrapper(_Complexes, "real", "real")
make_attribute_wrapper(_Complexes, "imag", "imag")

_NUMBERS = (_Reals, _Complexes, types.Float, types.Complex)


def is_complex(*kinds: types.Type) -> bool:
    return any(isinstance(kind, _Complexes | types.Complex) for kind in kinds)


def spread(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    """Copy one double to every lane, and leave a vector as it is."""
    if value.type == DOUBLES:
        return value
    first = builder.insert_element(DOUBLES(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, DOUBLES(ir.Undefined), ir.VectorType(ir.IntType(32), WIDTH)(None))


def unpack(builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> list[ir.Value]:
    """Return the vectors of a number: its real part, and its imaginary part if it has one."""
    parts = [builder.extract_value(value, index) for index in range(2)] if is_complex(kind) else [value]
    return [spread(builder, part) for part in parts]


def pack(builder: ir.IRBuilder, parts: list[ir.Value]) -> ir.Value:
    return parts[0] if len(parts) == 1 else cgutils.make_anonymous_struct(builder, parts)


def call_llvm(builder: ir.IRBuilder, name: str, *vectors: ir.Value) -> ir.Value:
    signature = ir.FunctionType(DOUBLES, [DOUBLES] * len(vectors))
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64"), vectors)


def _add(builder: ir.IRBuilder, x: list[ir.Value], y: list[ir.Value]) -> list[ir.Value]:
    return [builder.fadd(x[0], y[0]), *([builder.fadd(x[1], y[1])] if len(x) == len(y) == 2 else x[1:] + y[1:])]


def _negate(builder: ir.IRBuilder, x: list[ir.Value]) -> list[ir.Value]:
    return [builder.fneg(part) for part in x]


def _multiply(builder: ir.IRBuilder, x: list[ir.Value], y: list[ir.Value]) -> list[ir.Value]:
    products = [builder.fmul(first, second) for first in x for second in y]
    if len(products) < 4:
        return products
    return [builder.fsub(products[0], products[3]), builder.fadd(products[1], products[2])]


def _define(
    operations: Sequence[object], arity: int, generate: Callable[..., list[ir.Value]], result: ResultType | None = None
) -> None:
    """Teach Numba some operations on numbers, of which at least one is in lanes."""

    def result_type(*kinds: types.Type) -> types.Type:
        if all(isinstance(kind, _NUMBERS) for kind in kinds) and {REALS, COMPLEXES} & {*kinds}:
            return result or (COMPLEXES if is_complex(*kinds) else REALS)
        return None

    def lower(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        numbers = (unpack(builder, kind, value) for kind, value in zip(signature.args, values, strict=True))
        return pack(builder, generate(builder, *numbers))

    typer = (lambda x: result_type(x)) if arity == 1 else (lambda x, y: result_type(x, y))
    for operation in operations:
        type_callable(operation)(lambda context: typer)
        for classes in itertools.product(_NUMBERS, repeat=arity):
            if {_Reals, _Complexes} & {*classes}:
                lower_builtin(operation, *classes)(lower)


_define([operator.add, operator.iadd], 2, _add)
_define([operator.sub, operator.isub], 2, lambda builder, x, y: _add(builder, x, _negate(builder, y)))
_define([operator.mul, operator.imul], 2, _multiply)
_define([operator.truediv], 2, lambda builder, x, y: [builder.fdiv(part, *y) for part in x])
_define([operator.neg], 1, _negate)
_define([abs], 1, lambda builder, x: [call_llvm(builder, "fabs", *x)])
_define([operator.lt], 2, lambda builder, x, y: [builder.fcmp_ordered("<", *x, *y)], MASK)
_define([operator.gt], 2, lambda builder, x, y: [builder.fcmp_ordered(">", *x, *y)], MASK)

for _operation, _name in ((operator.and_, "and_"), (operator.or_, "or_")):
    type_callable(_operation)(lambda context: lambda x, y: MASK if x == y == MASK else None)
    lower_builtin(_operation, _Mask, _Mask)(
        lambda context, builder, _, masks, name=_name: getattr(builder, name)(*masks)
    )
type_callable(operator.invert)(lambda context: lambda x: MASK if x == MASK else None)
lower_builtin(operator.invert, _Mask)(lambda context, builder, _, masks: builder.not_(*masks))
