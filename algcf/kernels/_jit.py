"""How kernels are compiled. With ``NUMBA_DISABLE_JIT=1`` they run as plain Python."""

from __future__ import annotations

import math
import types
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core.base import BaseContext
from numba.core.typing import Context as TypingContext
from numba.core.typing import Signature
from numba.extending import intrinsic
from numpy.typing import NDArray

from ._cache import KernelCache

Array: TypeAlias = NDArray[Any]
#: What an intrinsic returns: its signature, and the function that emits its instructions.
_Lowering: TypeAlias = tuple[Signature, Callable[..., ir.Value]]
_Function = TypeVar("_Function", bound=Callable[..., Any])

INTERPRETED = bool(numba.config.DISABLE_JIT)
_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile an entry point. It is cached on disk where there is a folder to write to."""
    if INTERPRETED:
        # Compiled code overflows and divides by zero without a warning.
        return np.errstate(all="ignore")(function)
    dispatcher = numba.njit(**_COMMON)(function)
    dispatcher._cache = KernelCache(function)
    return cast(_Function, dispatcher)


def twin(original: _Function, name: str) -> _Function:
    """Return a kernel's code as a kernel of its own, to be called with other types.

    ``run_kernel`` compiles a kernel in the background only on its first call, so each kernel has one signature.
    """
    source = cast(Any, original).__wrapped__
    copy = types.FunctionType(
        source.__code__, source.__globals__, source.__name__, source.__defaults__, source.__closure__
    )
    copy.__qualname__ = f"{source.__name__}_{name}"
    return kernel(cast(_Function, copy))


def _inner(fastmath: set[str] | bool) -> Callable[[_Function], _Function]:
    options = {"_nrt": False, "no_cpython_wrapper": True, "fastmath": fastmath, "forceinline": True}
    return cast(Callable[[_Function], _Function], numba.njit(**options, **_COMMON))


def inner(function: _Function) -> _Function:
    """Compile a part of a kernel. It is inlined, allocates nothing, and may fuse a multiplication with an addition."""
    return _inner({"contract"})(function)


def strict(function: _Function) -> _Function:
    """Compile a part of a kernel that relies on each operation being rounded as written."""
    return _inner(False)(function)


def outlined(function: _Function) -> _Function:
    """Compile a large part of a kernel, or one that makes arrays, as a function of its own."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, fastmath={"contract"}, **_COMMON)(function))


def _fused(context: TypingContext, x: numba.types.Type, y: numba.types.Type, z: numba.types.Type) -> _Lowering:
    double = numba.float64
    return double(double, double, double), lambda context, builder, signature, args: builder.fma(*args)


def _current(context: TypingContext, cell: numba.types.Type) -> _Lowering:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: Sequence[ir.Value]
    ) -> ir.Value:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return numba.int64(cell), generate


def _natural(context: TypingContext, number: numba.types.Type) -> _Lowering:
    def generate(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: Sequence[ir.Value]
    ) -> ir.Value:
        builder.assume(builder.icmp_signed(">=", args[0], args[0].type(0)))
        return args[0]

    return numba.int64(numba.int64), generate


def _fused_in_python(x: float, y: float, z: float) -> float:
    if not math.isfinite(rounded_twice := x * y + z):
        return rounded_twice
    return float(Fraction(x) * Fraction(y) + Fraction(z))


#: ``x·y + z``, rounded once.
fma: Callable[[float, float, float], float] = _fused_in_python if INTERPRETED else intrinsic(_fused)
#: The first entry of an int64 array, read anew each time: another thread lowers a budget to stop a kernel.
current: Callable[[Array], int] = (lambda cell: int(cell[0])) if INTERPRETED else intrinsic(_current)


#: An integer that is not negative. Knowing that, the compiler need not count it from an array's end.
#: It is no literal either: a plain 0 as an argument would have Numba compile the callee once more.
natural: Callable[[int], int] = int if INTERPRETED else intrinsic(_natural)
