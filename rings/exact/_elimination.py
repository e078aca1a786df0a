"""Gaussian elimination over any field: the numbers of an arithmetic, or residues."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, Protocol, Self, TypeAlias, TypeVar


class _Field(Protocol):
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __rtruediv__(self, other: int, /) -> Self: ...


_Entry = TypeVar("_Entry", bound=_Field)

#: Given a column and its entries in the rows that have no pivot yet, a rule picks a row, or None to pass over it.
PivotRule: TypeAlias = Callable[[int, dict[int, _Entry]], int | None]


class Elimination(NamedTuple, Generic[_Entry]):
    """The ``rows`` that got a pivot, scaled to 1 there; their ``columns`` and ``pivots``; and the ``rest``."""

    rows: list[list[_Entry]]
    columns: list[int]
    pivots: list[_Entry]
    rest: list[list[_Entry]]


def first_nonzero(column: int, entries: dict[int, _Entry]) -> int | None:
    """The rule for exact fields."""
    return next((row for row, entry in entries.items() if entry), None)


def diagonal(column: int, entries: dict[int, _Entry]) -> int:
    """The rule for a positive definite matrix, which needs no exchange of rows."""
    return column


def eliminate(
    matrix: Iterable[Sequence[_Entry]], columns: Iterable[int], rule: PivotRule[_Entry], *, above: bool = True
) -> Elimination[_Entry]:
    """Clear ``columns`` one after another. Unless ``above`` is true, a row that has its pivot is left alone."""
    free = dict(enumerate(map(list, matrix)))
    done: Elimination[_Entry] = Elimination([], [], [], [])
    for column in columns:
        chosen = rule(column, {index: row[column] for index, row in free.items()}) if free else None
        if chosen is None:
            continue
        pivot = free[chosen][column]
        inverse = 1 / pivot
        line = [entry * inverse for entry in free.pop(chosen)]
        for row in [*free.values(), *done.rows] if above else free.values():
            share = row[column]
            row[:] = [entry - share * other if other else entry for entry, other in zip(row, line, strict=True)]
        done.rows.append(line)
        done.columns.append(column)
        done.pivots.append(pivot)
    done.rest.extend(free.values())
    return done
