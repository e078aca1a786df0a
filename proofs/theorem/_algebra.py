"""The kernel's test for identities that hold for matrices of every size.

A term is multiplied out into words, which are products of letters that do not commute. A letter is a variable or a
symbol with its arguments, perhaps conjugated and transposed. A stretch of a word that is 1 × 1 is a number and commutes
with everything, so it moves into the word's coefficient. That coefficient is a sympy polynomial in such numbers.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TypeAlias

import sympy

from ._terms import COMPLEX, Literal, Term

Word: TypeAlias = tuple[Term, ...]
Expansion: TypeAlias = dict[Word, sympy.Expr]


class Number(sympy.Dummy):  # type: ignore[misc]
    """The unknown that stands for one 1 × 1 word."""

    word: Word


_NUMBERS: dict[Word, Number] = {}


def _number(word: Word) -> Number:
    if word not in _NUMBERS:
        unknown = Number()
        unknown.word = word
        _NUMBERS.setdefault(word, unknown)
    return _NUMBERS[word]


def _join(left: Word, right: Word) -> tuple[Word, sympy.Expr]:
    """Multiply two words that hold no 1 × 1 stretch. One can form where they meet: return it as a factor."""
    starts = [index for index, letter in enumerate(left) if letter.sort.rows == "1"]
    ends = [index + 1 for index, letter in enumerate(right) if letter.sort.columns == "1"]
    if not starts or not ends:
        return left + right, sympy.S.One
    start, end = starts[-1], ends[0]
    return left[:start] + right[end:], _number(left[start:] + right[:end])


def _collect(summands: list[tuple[Word, sympy.Expr]]) -> Expansion:
    grouped: dict[Word, list[sympy.Expr]] = {}
    for word, coefficient in summands:
        grouped.setdefault(word, []).append(coefficient)
    totals = {word: sympy.Add(*coefficients) for word, coefficients in grouped.items()}
    return {word: total for word, total in totals.items() if total != 0}


@lru_cache(maxsize=1 << 16)
def _expand(term: Term, adjoint: bool) -> Expansion:
    """Multiply out a term, or its conjugate transpose. The empty word is 1 or an identity matrix."""
    head = term.head
    if isinstance(head, Literal):
        return _collect([((), sympy.Rational(head.value.numerator, head.value.denominator))])
    if head == "adjoint":
        return _expand(term.args[0], not adjoint)
    if head not in ("+", "-", "*"):
        letter = term.H if adjoint and term.sort.kind == COMPLEX.kind else term
        return {(): _number((letter,))} if term.sort.is_scalar else {(letter,): sympy.S.One}
    left, right = (_expand(arg, adjoint) for arg in term.args)
    if head != "*":
        sign = 1 if head == "+" else -1
        return _collect([*left.items(), *((word, sign * coefficient) for word, coefficient in right.items())])
    if adjoint:
        left, right = right, left
    summands = []
    for left_word, left_sum in left.items():
        for right_word, right_sum in right.items():
            word, factor = _join(left_word, right_word)
            for one in sympy.Add.make_args(left_sum):
                summands += [(word, one * factor * other) for other in sympy.Add.make_args(right_sum)]
    return _collect(summands)


def expand(term: Term) -> Expansion:
    """Return the words of a term with their coefficients. A term with no words is zero at every size."""
    return dict(_expand(term, False))
