"""What a matrix is over and what it holds: bases, entries, and the limits on size."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Protocol, Self, TypeAlias, cast

import numpy as np

from ..exact import LimitError, shown
from ._built_in import as_ring
from ._conversion import entrywise, is_array
from ._element import RingElement
from ._fraction_field import FractionField, FractionFieldElement
from ._quotient import QuotientRing, Residue
from ._ring import Ring

Base: TypeAlias = Ring | FractionField | QuotientRing

#: Each entry is a Python object, so this many take about a gigabyte.
MAX_ENTRIES = 10**7
#: A step is one product and one sum of short entries. This many take of the order of a minute.
MAX_STEPS = 2 * 10**7
#: Up to about this many digits, Python's overhead outweighs the arithmetic on an entry.
_SHORT_DIGITS = 100
#: From about this many digits on, the time goes as their square, because of the gcd that reduces each fraction.
_LONG_DIGITS = 300


class Entry(Protocol):
    """An element of a ring, of its fraction field or of a quotient."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __rtruediv__(self, other: int, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def is_unit(self) -> bool: ...
    def _repr_latex_(self) -> str: ...


def as_base(base: object) -> Base:
    """Return the ring, fraction field or quotient that an argument stands for."""
    if isinstance(base, str):
        return as_ring(base)
    if not isinstance(base, Ring | FractionField | QuotientRing):
        raise TypeError(f"A matrix is over a ring, its fraction field or a quotient of it, not over {shown(base)}.")
    return base


def ring_of(base: Base) -> Ring:
    return base if isinstance(base, Ring) else base.ring()


def is_field(base: Base) -> bool:
    return not isinstance(base, Ring) and base.is_field()


def common_base(first: Base, second: Base) -> Base:
    """Return the one of two bases into which the other maps: a ring maps into its fraction field and its quotients."""
    if first == second or second is ring_of(first):
        return first
    if first is ring_of(second):
        return second
    raise TypeError(f"One operand is over {first} and the other over {second}; convert one with change_ring.")


def base_of(entries: Iterable[object]) -> Base | None:
    """Return the base that some entries carry, or None if they are plain numbers."""
    parents = dict.fromkeys(x.parent() for x in entries if isinstance(x, RingElement | FractionFieldElement | Residue))
    found: Base | None = None
    for parent in parents:
        found = parent if found is None else common_base(found, parent)
    return found


def entry_in(base: Base, value: object) -> Entry:
    """Convert one value, exactly."""
    if isinstance(value, Residue) and not isinstance(base, QuotientRing):
        raise TypeError(f"{value} is a class of {value.parent()}, not an element of {base}; lift() picks one from it.")
    if isinstance(base, QuotientRing) and isinstance(value, RingElement) and value.parent().rank() == 1:
        value = int(value)
    return base._scalar(value) if isinstance(base, Ring) else base(value)


def as_table(rows: object) -> np.ndarray:
    """Return nested lists, a NumPy array or a sympy matrix as an array, and leave the entries as they are."""
    if isinstance(rows, np.ndarray):
        return rows
    if hasattr(rows, "to_Matrix"):
        rows = rows.to_Matrix()
    if hasattr(rows, "tolist") and hasattr(rows, "shape"):
        return np.array(rows.tolist(), dtype=object).reshape(rows.shape)
    if not is_array(rows):
        raise TypeError(f"A matrix is made from a list of rows or from an array, not from {shown(rows)}.")
    try:
        return np.array(rows, dtype=object)
    except ValueError:
        raise ValueError(f"{shown(rows)} is ragged; its rows must have one length.") from None


def entries_in(base: Base, table: np.ndarray) -> list[list[Entry]]:
    """Convert each entry of a table with two axes."""
    if table.ndim == 1 and any(map(is_array, table)):
        lengths = sorted({len(row) if is_array(row) else 1 for row in table})
        raise ValueError(f"The rows of a matrix have one length, but these have {lengths[0]} and {lengths[-1]}.")
    if table.ndim != 2:
        raise ValueError(f"A matrix is a list of rows, so it has two axes, but this has shape {table.shape}.")
    require_size(*table.shape)
    return cast(list[list[Entry]], entrywise(lambda x: entry_in(base, x), table).tolist())


def require_size(height: int, width: int) -> None:
    if max(height, 1) * max(width, 1) > MAX_ENTRIES:
        raise LimitError(f"A matrix has at most {MAX_ENTRIES:,} entries, and this is {shown(height)} × {shown(width)}.")


def entry_digits(base: Base, rows: Sequence[Sequence[object]]) -> float:
    """Return about how many digits the longest entry has, once each row is cleared of its denominators."""
    if isinstance(base, QuotientRing):
        return math.log10(base.characteristic())
    largest = 1
    for row in rows:
        over = math.lcm(*(x.denominator() for x in row if isinstance(x, FractionFieldElement)))
        for x in row:
            top, below = (x.numerator(), x.denominator()) if isinstance(x, FractionFieldElement) else (x, 1)
            assert isinstance(top, RingElement)
            largest = max(largest, over, (abs(top._x) + abs(top._y)) * (over // below))
    return math.log10(largest)


def require_steps(task: str, operations: int, digits: float) -> None:
    """Refuse work that is past the limit, given its number of operations and the digits of the numbers in them."""
    steps = operations * (1 + digits / _SHORT_DIGITS + (digits / _LONG_DIGITS) ** 2)
    if steps > MAX_STEPS:
        raise LimitError(
            f"{task} needs about {steps:.1e} steps, on numbers of {math.ceil(digits):,} digits, "
            f"and the limit is {MAX_STEPS:.0e} steps."
        )
